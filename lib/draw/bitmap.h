/* A small monochrome picture, and the means to draw on it. */
#pragma once

#include "draw/font.h"
#include "layout/rect.h"

#define BITMAP_SIDE 128

/* Start with zeros. Drawing beyond its sides does nothing. */
struct bitmap {
	uint8_t rows[BITMAP_SIDE][BITMAP_SIDE / 8];
};

struct typeface {
	const struct font *font;
	int scale;
};

bool bitmap_get(const struct bitmap *bitmap, int x, int y);
void bitmap_set(struct bitmap *bitmap, int x, int y, bool lit);
void bitmap_fill(struct bitmap *bitmap, struct rect area, bool lit);
void bitmap_invert(struct bitmap *bitmap, struct rect area);
void bitmap_frame(struct bitmap *bitmap, struct rect area);
/* The largest circle that fits a square. */
void bitmap_circle(struct bitmap *bitmap, struct rect square, bool filled);
/* Starts `offset` from the left of `area`, is centred in its height, and stays within it. */
void bitmap_text(struct bitmap *bitmap, struct rect area, int offset, struct typeface face,
		 const char *text);
