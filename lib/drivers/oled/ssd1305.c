/* The WEP012832A's controller. */
#include <string.h>

#include "draw/pixels.h"
#include "drivers/oled/chip.h"

#define RAM_COLUMNS 132
#define SCREEN_COLUMNS 128
#define SCREEN_ROWS 32
#define PAGES (SCREEN_ROWS / 8)
#define RESET_TIME MSEC(10)
/* Resending this many bytes costs about as much as addressing the next run. */
#define WORTHWHILE_GAP 8

enum {
	CONTROL_COMMANDS = 0x00,
	CONTROL_DATA = 0x40,
};

enum {
	SET_COLUMN_LOW = 0x00,
	SET_COLUMN_HIGH = 0x10,
	STOP_SCROLLING = 0x2E,
	SET_CONTRAST = 0x81,
	DISPLAY_OFF = 0xAE,
	DISPLAY_ON = 0xAF,
	SET_PAGE = 0xB0,
	NO_OPERATION = 0xE3,
};

struct ssd1305_shadow {
	uint8_t ram[PAGES][RAM_COLUMNS];
	int brightness;
};

struct ssd1305_writer {
	const struct wiring *wiring;
	struct batch *batch;
};

#define COMMANDS(writer, ...)                                 \
	send(writer, false, (const uint8_t[]){ __VA_ARGS__ }, \
	     sizeof((const uint8_t[]){ __VA_ARGS__ }))

static void send(const struct ssd1305_writer *writer, bool is_data, const uint8_t *bytes,
		 size_t size)
{
	uint8_t message[1 + RAM_COLUMNS] = { is_data ? CONTROL_DATA : CONTROL_COMMANDS };

	if (writer->wiring->bus == BUS_SPI) {
		batch_lines(writer->batch, 1U << PIN_RESET | (is_data ? 1U << PIN_DC : 0));
		batch_write(writer->batch, bytes, size);
		return;
	}
	memcpy(message + 1, bytes, size);
	batch_write(writer->batch, message, 1 + size);
}

static uint8_t contrast_of(int brightness)
{
	return (uint8_t)(brightness * UINT8_MAX / 100);
}

/* In the order of the module's data sheet. */
static void send_settings(const struct ssd1305_writer *writer, int brightness)
{
	COMMANDS(writer, 0xAD, 0x8E,				    /* external supply */
		 0xA8, 0x1F,					    /* 32 rows */
		 0xD3, 0x00,					    /* no vertical offset */
		 0x20, 0x02,					    /* page addressing */
		 SET_COLUMN_LOW, SET_COLUMN_HIGH, 0x40,		    /* start at line 0 */
		 0xA6,						    /* not inverted */
		 0xDB, 0x3C,					    /* deselect level */
		 0xA4,						    /* show the RAM */
		 SET_CONTRAST, contrast_of(brightness), 0xD5, 0x71, /* 105 Hz */
		 0xA1, 0xC8,					    /* mirror columns and rows */
		 0xDA, 0x12,					    /* alternating rows */
		 0xD9, 0x22);					    /* pre-charge */
}

static void pulse_reset(const struct ssd1305_writer *writer)
{
	batch_lines(writer->batch, 0);
	batch_wait(writer->batch, RESET_TIME);
	batch_lines(writer->batch, 1U << PIN_RESET);
	batch_wait(writer->batch, RESET_TIME);
}

/* Noise, or a host that died, can leave a command waiting for up to five arguments. */
static void end_open_command(const struct ssd1305_writer *writer)
{
	COMMANDS(writer, NO_OPERATION, NO_OPERATION, NO_OPERATION, NO_OPERATION, NO_OPERATION,
		 STOP_SCROLLING);
}

static bool is_lit(const struct bitmap *picture, int rotate, unsigned int shift, int x, int y)
{
	/* Right, up, left and down again, into the margin that letters and shapes leave. */
	int right = (shift + 1) / 2 % 2;
	int up = shift / 2 % 2;
	int from_right = SCREEN_COLUMNS - 1 - x;
	int from_bottom = SCREEN_ROWS - 1 - y;

	switch (rotate) {
	case 90:
		return bitmap_get(picture, y - right, from_right + up);
	case 180:
		return bitmap_get(picture, from_right - right, from_bottom + up);
	case 270:
		return bitmap_get(picture, from_bottom - right, x + up);
	default:
		return bitmap_get(picture, x - right, y + up);
	}
}

static void render(uint8_t ram[PAGES][RAM_COLUMNS], struct chip_frame *frame)
{
	struct bitmap picture;

	pixels_draw(&picture, &frame->scene, frame->marquees, frame->history);
	for (int y = 0; y < SCREEN_ROWS; y++) {
		for (int x = 0; x < SCREEN_COLUMNS; x++) {
			if (is_lit(&picture, frame->settings->rotate, frame->shift, x, y))
				ram[y / 8][frame->settings->column_offset + x] |=
					(uint8_t)(1 << y % 8);
		}
	}
}

static void send_run(const struct ssd1305_writer *writer, int page, const uint8_t *row, int first,
		     int last)
{
	COMMANDS(writer, (uint8_t)(SET_PAGE + page), (uint8_t)(SET_COLUMN_LOW + first % 16),
		 (uint8_t)(SET_COLUMN_HIGH + first / 16));
	send(writer, true, row + first, (size_t)last - (size_t)first + 1);
}

static void send_changes(const struct ssd1305_writer *writer, int page, const uint8_t *row,
			 const uint8_t *old)
{
	for (int first = 0; first < RAM_COLUMNS; first++) {
		int last = first;

		if (row[first] == old[first])
			continue;
		for (int x = first; x < RAM_COLUMNS && x <= last + WORTHWHILE_GAP; x++) {
			if (row[x] != old[x])
				last = x;
		}
		send_run(writer, page, row, first, last);
		first = last;
	}
}

static void update(void *state, const struct wiring *wiring, struct chip_frame *frame,
		   struct batch *out)
{
	struct ssd1305_shadow *shadow = state;
	struct ssd1305_shadow next = { .brightness = frame->brightness };
	const struct ssd1305_writer writer = { wiring, out };
	bool whole = frame->pass != PASS_CHANGES;

	if (frame->pass == PASS_START && wiring->pins[PIN_RESET] != NO_PIN)
		pulse_reset(&writer);
	else if (whole)
		end_open_command(&writer);
	if (frame->pass == PASS_START)
		COMMANDS(&writer, DISPLAY_OFF);
	if (whole)
		send_settings(&writer, next.brightness);

	render(next.ram, frame);
	for (int page = 0; page < PAGES; page++) {
		if (whole)
			send_run(&writer, page, next.ram[page], 0, RAM_COLUMNS - 1);
		else
			send_changes(&writer, page, next.ram[page], shadow->ram[page]);
	}

	/* Last, so that what the RAM held at power-on is never seen. */
	if (!whole && next.brightness != shadow->brightness)
		COMMANDS(&writer, SET_CONTRAST, contrast_of(next.brightness));
	if (whole || !next.brightness != !shadow->brightness)
		COMMANDS(&writer, next.brightness ? DISPLAY_ON : DISPLAY_OFF);
	*shadow = next;
}

const struct oled_chip ssd1305_chip = { sizeof(struct ssd1305_shadow), update };
