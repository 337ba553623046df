#include "tools/sim/panels/tft.h"

#include <stdio.h>
#include <string.h>

#include "layout/arial.h"
#include "drivers/mseries/wire.h"
#include "layout/look.h"

#define HEAD_BYTES 5
#define FRAMING_BYTES 8
#define TEXT_HEAD_BYTES 12
#define VISIBLE_LAYER 3
#define LONGEST_PAUSE MSEC(500)
#define DEFAULT_PICTURE_SIDE 64

#define MEANS(tft, ...) snprintf((tft)->meaning, sizeof((tft)->meaning), __VA_ARGS__)

static int word(const uint8_t *bytes)
{
	return bytes[0] << 8 | bytes[1];
}

static uint32_t color(const uint8_t *bytes)
{
	return (uint32_t)(bytes[0] << 16 | word(bytes + 1));
}

static void paint(struct tft *tft, struct rect area, uint32_t pixel)
{
	size_t kept = 0;

	area = rect_intersect(area, tft->screen);
	for (int y = area.y; y < rect_bottom(area); y++) {
		for (int x = area.x; x < rect_right(area); x++)
			tft->pixels[y * tft->screen.width + x] = pixel;
	}
	for (size_t i = 0; i < tft->text_count; i++) {
		tft->texts[i].visible = rect_trim(tft->texts[i].visible, area);
		if (!rect_is_empty(tft->texts[i].visible))
			tft->texts[kept++] = tft->texts[i];
	}
	tft->text_count = kept;
}

static bool draw_text(struct tft *tft, const uint8_t *payload, size_t size)
{
	struct tft_text text = { .color = color(payload + 6),
				 .size = tft->font_sizes[payload[0] >> 4] };
	const struct appearance font = { .font_size = text.size };
	size_t length = size - TEXT_HEAD_BYTES;

	if (size <= TEXT_HEAD_BYTES || length >= sizeof(text.text))
		return false;
	for (size_t i = 0; i < length; i++) {
		text.text[i] = (char)payload[TEXT_HEAD_BYTES + i];
		if (payload[TEXT_HEAD_BYTES + i] < ' ' || payload[TEXT_HEAD_BYTES + i] > '~')
			return false;
	}
	text.box = (struct rect){ word(payload + 2), word(payload + 4),
				  arial_width(text.text, length, text.size),
				  appearance_line_height(&font) };
	text.visible = rect_intersect(text.box, tft->screen);
	MEANS(tft, "text \"%s\" at %d,%d", text.text, text.box.x, text.box.y);
	if ((payload[0] & 0x0F) != VISIBLE_LAYER)
		return true;
	if (payload[1] >> 4)
		paint(tft, text.box, color(payload + 9));
	if (tft->text_count == TFT_MAX_TEXTS)
		memmove(tft->texts, tft->texts + 1, --tft->text_count * sizeof(text));
	tft->texts[tft->text_count++] = text;
	return true;
}

static bool draw_picture(struct tft *tft, const uint8_t *payload)
{
	struct rect area = { word(payload + 1), word(payload + 3), DEFAULT_PICTURE_SIDE,
			     DEFAULT_PICTURE_SIDE };
	int number = word(payload + 5);

	if (area.x == 0 && area.y == 0)
		area = tft->screen;
	for (size_t i = 0; i < tft->picture_place_count; i++) {
		if (tft->picture_places[i].x == area.x && tft->picture_places[i].y == area.y)
			area = tft->picture_places[i];
	}
	if (number >= tft->pictures)
		return false;
	MEANS(tft, "picture %d at %d,%d", number, area.x, area.y);
	if (payload[0] >> 4 == VISIBLE_LAYER)
		paint(tft, area, TFT_PICTURE + (uint32_t)number);
	return true;
}

static struct rect corners(const uint8_t *bytes)
{
	int x = word(bytes);
	int y = word(bytes + 2);
	int to_x = word(bytes + 4);
	int to_y = word(bytes + 6);

	return (struct rect){ MIN(x, to_x), MIN(y, to_y), abs(to_x - x) + 1, abs(to_y - y) + 1 };
}

static void draw_line(struct tft *tft, const uint8_t *ends, int thickness, uint32_t pixel)
{
	struct rect area = corners(ends);
	int steps = MAX(MAX(area.width, area.height) - 1, 1);

	if (area.width == 1 || area.height == 1) {
		paint(tft, rect_inset(area, -(thickness / 2), -(thickness / 2)), pixel);
		return;
	}
	for (int i = 0; i <= steps; i++)
		paint(tft,
		      (struct rect){ word(ends) + (word(ends + 4) - word(ends)) * i / steps,
				     word(ends + 2) + (word(ends + 6) - word(ends + 2)) * i / steps,
				     thickness, thickness },
		      pixel);
}

static void draw_frame(struct tft *tft, struct rect area, int thickness, uint32_t pixel)
{
	paint(tft, rect_take_top(&area, thickness), pixel);
	paint(tft, rect_take_left(&area, thickness), pixel);
	paint(tft, (struct rect){ rect_right(area) - thickness, area.y, thickness, area.height },
	      pixel);
	paint(tft, (struct rect){ area.x, rect_bottom(area) - thickness, area.width, thickness },
	      pixel);
}

static bool draw_shape(struct tft *tft, uint8_t command, const uint8_t *payload)
{
	struct rect area = corners(payload + 1);
	int thickness = payload[9];
	uint32_t pixel = color(payload + 10);

	if (!rect_equal(rect_intersect(area, tft->screen), area))
		return false;
	MEANS(tft, "%s %dx%d at %d,%d in #%06X", mseries_command_name(command), area.width,
	      area.height, area.x, area.y, pixel);
	if (payload[0] >> 4 != VISIBLE_LAYER)
		return true;
	if (command == MSERIES_LINE)
		draw_line(tft, payload + 1, MAX(thickness, 1), pixel);
	else if (thickness == 0 && tft->fills)
		paint(tft, area, pixel);
	else
		draw_frame(tft, area, MAX(thickness, 1), pixel);
	return true;
}

static bool set_level(struct tft *tft, uint8_t command, const uint8_t *payload, size_t size)
{
	if (command == MSERIES_BACKLIGHT && size == 2 && word(payload) <= 100) {
		tft->backlight = word(payload);
		MEANS(tft, "backlight %d", tft->backlight);
		return true;
	}
	if (command != MSERIES_PWM || size != 5 || payload[0] != 0x11 || word(payload + 1) > 100 ||
	    word(payload + 3) > 100)
		return false;
	tft->pwm_frequency = word(payload + 1);
	tft->pwm_duty = word(payload + 3);
	MEANS(tft, "PWM frequency %d, duty %d", tft->pwm_frequency, tft->pwm_duty);
	return true;
}

static bool execute(struct tft *tft, uint8_t command, const uint8_t *payload, size_t size)
{
	tft->flash_writes += command == 0x3F || command == 0x5E;
	if (command == MSERIES_TEXT)
		return draw_text(tft, payload, size);
	if (command == MSERIES_PICTURE && size == 7)
		return draw_picture(tft, payload);
	if ((command == MSERIES_LINE || command == MSERIES_RECTANGLE) && size == 13)
		return draw_shape(tft, command, payload);
	if (command == MSERIES_PIXEL && size == 8) {
		paint(tft, (struct rect){ word(payload + 1), word(payload + 3), 1, 1 },
		      color(payload + 5));
	} else if (command == MSERIES_ERASE && size == 8) {
		paint(tft, corners(payload), 0);
	} else {
		return set_level(tft, command, payload, size);
	}
	MEANS(tft, "%s", mseries_command_name(command));
	return true;
}

static bool is_well_framed(const uint8_t *frame, size_t length)
{
	uint8_t sum = 0;

	if (length < FRAMING_BYTES)
		return false;
	for (size_t i = 0; i < length - 2; i++)
		sum = (uint8_t)(sum + frame[i]);
	return frame[2] == 0x02 && frame[3] == 0x04 && frame[length - 3] == 0x0A &&
	       frame[length - 2] == sum && frame[length - 1] == 0x0D;
}

enum tft_answer tft_take(struct tft *tft, uint8_t byte, usec_t now)
{
	if (tft->complete || now - tft->last_byte > LONGEST_PAUSE)
		tft->length = 0;
	tft->complete = false;
	tft->last_byte = now;
	if (tft->length == 0 && byte != 0x01)
		return TFT_NO_ANSWER;
	tft->frame[tft->length++] = byte;
	if (tft->length < 2 || tft->length < tft->frame[1])
		return TFT_NO_ANSWER;

	tft->complete = true;
	tft->commands++;
	if (is_well_framed(tft->frame, tft->length) &&
	    execute(tft, tft->frame[HEAD_BYTES - 1], tft->frame + HEAD_BYTES,
		    tft->length - FRAMING_BYTES))
		return TFT_DONE;
	tft->refusals++;
	MEANS(tft, "a frame that the module refuses");
	return TFT_REFUSED;
}

void tft_power_up(struct tft *tft)
{
	paint(tft, tft->screen, TFT_PICTURE);
	tft->backlight = 100;
	tft->pwm_frequency = 0;
	tft->pwm_duty = 0;
	tft->length = 0;
}

struct tft *tft_new(int width, int height)
{
	struct tft *tft = xcalloc(1, sizeof(*tft));

	tft->screen = (struct rect){ 0, 0, MIN(width, TFT_MAX_SIDE), MIN(height, TFT_MAX_SIDE) };
	tft->pixels =
		xcalloc((size_t)tft->screen.width * (size_t)tft->screen.height, sizeof(uint32_t));
	tft->pictures = 1024;
	tft->fills = true;
	for (size_t i = 0; i < ARRAY_SIZE(tft->font_sizes); i++)
		tft->font_sizes[i] = 36;
	tft_power_up(tft);
	return tft;
}

void tft_free(struct tft *tft)
{
	free(tft->pixels);
	free(tft);
}
