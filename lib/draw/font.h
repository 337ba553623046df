/* Fixed-width bitmap fonts. The build makes them from the system's. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define GLYPH_LEFT_BIT 0x8000

struct font {
	int width;
	int height;
	size_t count;
	const uint16_t *characters; /* ascending */
	const uint16_t *rows;
};

extern const struct font font_5x8;
extern const struct font font_7x14;
extern const struct font font_10x20;

/* The glyph's rows from the top, or NULL if the font lacks it. */
const uint16_t *font_find(const struct font *font, uint32_t character);
/* Never NULL: the nearest ASCII character stands in. */
const uint16_t *font_glyph(const struct font *font, uint32_t character);
