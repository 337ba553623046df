/* The WEH001602H's controller, on four data lines. Its busy flag is never read: that is 5 V. */
#include "drivers/oled/chip.h"
#include "drivers/oled/ws0010_font.h"

#define POWER_UP_TIME MSEC(500)
#define CLEAR_TIME MSEC(7)
#define INSTRUCTION_TIME 50 /* microseconds */
#define ENABLE_TIME 1
#define SYNC_NIBBLES 5
#define SECOND_ROW 0x40

enum {
	CLEAR = 0x01,
	HOME = 0x02,
	ENTRY_RIGHTWARDS = 0x06,
	DISPLAY_OFF = 0x08,
	DISPLAY_ON = 0x0C,
	POWER_OFF = 0x13,
	POWER_ON = 0x17, /* both also choose character mode */
	FOUR_BITS_TWO_ROWS = 0x28,
	SET_GLYPH_ADDRESS = 0x40,
	SET_CELL_ADDRESS = 0x80,
};

struct ws0010_shadow {
	struct ws0010_codes codes;
	uint32_t glyphs[WS0010_GLYPHS];
	bool lit;
};

struct ws0010_writer {
	const struct wiring *wiring;
	struct batch *batch;
	uint8_t held[96]; /* for a PCF8574, which takes many states in one write */
	size_t held_count;
};

static void flush(struct ws0010_writer *writer)
{
	if (writer->held_count > 0)
		batch_write(writer->batch, writer->held, writer->held_count);
	writer->held_count = 0;
}

static void set_lines(struct ws0010_writer *writer, unsigned int levels)
{
	uint8_t port = 0;

	if (writer->wiring->bus == BUS_GPIO) {
		batch_lines(writer->batch, levels);
		return;
	}
	for (int pin = 0; pin < WS0010_PIN_COUNT; pin++)
		port |= (uint8_t)((levels >> pin & 1) << writer->wiring->pins[pin]);
	if (writer->held_count == sizeof(writer->held))
		flush(writer);
	writer->held[writer->held_count++] = port;
}

static void pause_for(struct ws0010_writer *writer, usec_t time)
{
	/* On I2C a nibble's three bytes take 68 µs even at 400 kHz. */
	if (writer->wiring->bus == BUS_I2C && time <= INSTRUCTION_TIME)
		return;
	flush(writer);
	batch_wait(writer->batch, time);
}

static void send_nibble(struct ws0010_writer *writer, bool is_data, unsigned int nibble)
{
	unsigned int levels = (is_data ? 1U << PIN_RS : 0) | nibble << PIN_DB4;

	set_lines(writer, levels);
	set_lines(writer, levels | 1U << PIN_E);
	pause_for(writer, ENABLE_TIME);
	set_lines(writer, levels);
}

static void send(struct ws0010_writer *writer, bool is_data, unsigned int byte)
{
	send_nibble(writer, is_data, byte >> 4);
	send_nibble(writer, is_data, byte & 0x0F);
	pause_for(writer, !is_data && byte <= HOME ? CLEAR_TIME : INSTRUCTION_TIME);
}

static void instruct(struct ws0010_writer *writer, unsigned int instruction)
{
	send(writer, false, instruction);
}

/* Brings the chip to a byte's start, whether it is fresh or was left halfway through one. */
static void synchronise(struct ws0010_writer *writer)
{
	for (int i = 0; i < SYNC_NIBBLES; i++) {
		send_nibble(writer, false, 0);
		pause_for(writer, INSTRUCTION_TIME);
	}
	send_nibble(writer, false, FOUR_BITS_TWO_ROWS >> 4);
	pause_for(writer, CLEAR_TIME); /* a chip that was on four bits may take that for HOME */
	instruct(writer, FOUR_BITS_TWO_ROWS);
}

static void start(struct ws0010_writer *writer)
{
	set_lines(writer, 0);
	pause_for(writer, POWER_UP_TIME);
	synchronise(writer);
	instruct(writer, DISPLAY_OFF);
	instruct(writer, POWER_ON);
	instruct(writer, CLEAR);
	instruct(writer, ENTRY_RIGHTWARDS);
}

static void restate(struct ws0010_writer *writer, bool lit)
{
	synchronise(writer);
	instruct(writer, lit ? POWER_ON : POWER_OFF);
	instruct(writer, HOME);
	instruct(writer, ENTRY_RIGHTWARDS);
}

/* `old` is NULL to send everything. */
static void send_glyphs(struct ws0010_writer *writer, const struct ws0010_shadow *next,
			const struct ws0010_shadow *old)
{
	for (unsigned int i = 0; i < WS0010_GLYPHS; i++) {
		uint8_t rows[CELL_HEIGHT];

		if (!next->glyphs[i] || (old && old->glyphs[i] == next->glyphs[i]))
			continue;
		ws0010_draw_glyph(next->glyphs[i], rows);
		instruct(writer, SET_GLYPH_ADDRESS + i * CELL_HEIGHT);
		for (int y = 0; y < CELL_HEIGHT; y++)
			send(writer, true, rows[y]);
	}
}

static void send_cells(struct ws0010_writer *writer, struct rect bounds,
		       const struct ws0010_shadow *next, const struct ws0010_shadow *old)
{
	for (int y = 0; y < bounds.height; y++) {
		int cursor = -1;

		for (int x = 0; x < bounds.width; x++) {
			if (old && old->codes.at[y][x] == next->codes.at[y][x])
				continue;
			if (x != cursor)
				instruct(writer, SET_CELL_ADDRESS + y * SECOND_ROW + x);
			send(writer, true, next->codes.at[y][x]);
			cursor = x + 1;
		}
	}
}

static void update(void *state, const struct wiring *wiring, struct chip_frame *frame,
		   struct batch *out)
{
	struct ws0010_shadow *shadow = state;
	const struct ws0010_shadow *old = frame->pass == PASS_CHANGES ? shadow : NULL;
	struct ws0010_shadow next = *shadow;
	struct ws0010_writer writer = { .wiring = wiring, .batch = out };
	struct cells cells;

	cells_draw(&cells, &frame->scene, frame->marquees);
	if (frame->shift % 2 == 1)
		cells_shift(&cells, frame->scene.bounds.width);
	ws0010_encode(&cells, next.glyphs, &next.codes);
	next.lit = frame->brightness > 0;

	if (frame->pass == PASS_START)
		start(&writer);
	else if (frame->pass == PASS_REFRESH)
		restate(&writer, next.lit);
	send_glyphs(&writer, &next, old);
	send_cells(&writer, frame->scene.bounds, &next, old);
	if (!old || next.lit != old->lit) {
		if (old || !next.lit)
			instruct(&writer, next.lit ? POWER_ON : POWER_OFF);
		instruct(&writer, next.lit ? DISPLAY_ON : DISPLAY_OFF);
	}
	flush(&writer);
	*shadow = next;
}

const struct oled_chip ws0010_chip = { sizeof(struct ws0010_shadow), update };
