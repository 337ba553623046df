/* An M-series TFT: takes the bytes from the host, and keeps what they draw. */
#pragma once

#include <stdint.h>

#include "layout/rect.h"
#include "util/timer.h"

#define TFT_MAX_TEXTS 256
#define TFT_MAX_SIDE 1024
/* A pixel is 0xRRGGBB, or this plus the number of a picture, whose contents are not known. */
#define TFT_PICTURE 0x1000000

struct tft_text {
	char text[41];
	struct rect box;
	struct rect visible; /* what has not been painted over */
	uint32_t color;
	int size;
};

enum tft_answer {
	TFT_NO_ANSWER = 0,
	TFT_DONE = 0x06,
	TFT_REFUSED = 0x15,
};

struct tft {
	struct rect screen;
	uint32_t *pixels;
	struct tft_text texts[TFT_MAX_TEXTS];
	size_t text_count;
	int backlight;
	int pwm_frequency;
	int pwm_duty;

	/* What a real module has in its flash or firmware, and the wire does not tell. */
	int pictures;
	int font_sizes[16];
	struct rect picture_places[16];
	size_t picture_place_count;
	bool fills; /* a rectangle of thickness 0 */

	uint8_t frame[UINT8_MAX]; /* the last, once it has been answered */
	size_t length;
	bool complete;
	usec_t last_byte;
	char meaning[128];
	long commands;
	long refusals;
	long flash_writes;
};

struct tft *tft_new(int width, int height);
void tft_free(struct tft *tft);
void tft_power_up(struct tft *tft);
enum tft_answer tft_take(struct tft *tft, uint8_t byte, usec_t now);

static inline uint32_t tft_pixel(const struct tft *tft, int x, int y)
{
	return tft->pixels[y * tft->screen.width + x];
}
