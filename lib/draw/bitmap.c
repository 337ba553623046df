#include "draw/bitmap.h"

#include "util/utf8.h"

static const struct rect whole = { 0, 0, BITMAP_SIDE, BITMAP_SIDE };

bool bitmap_get(const struct bitmap *bitmap, int x, int y)
{
	return rect_contains(whole, x, y) && (bitmap->rows[y][x / 8] >> x % 8 & 1);
}

void bitmap_set(struct bitmap *bitmap, int x, int y, bool lit)
{
	if (rect_contains(whole, x, y) && bitmap_get(bitmap, x, y) != lit)
		bitmap->rows[y][x / 8] ^= (uint8_t)(1 << x % 8);
}

void bitmap_fill(struct bitmap *bitmap, struct rect area, bool lit)
{
	for (int y = area.y; y < rect_bottom(area); y++) {
		for (int x = area.x; x < rect_right(area); x++)
			bitmap_set(bitmap, x, y, lit);
	}
}

void bitmap_invert(struct bitmap *bitmap, struct rect area)
{
	for (int y = area.y; y < rect_bottom(area); y++) {
		for (int x = area.x; x < rect_right(area); x++)
			bitmap_set(bitmap, x, y, !bitmap_get(bitmap, x, y));
	}
}

void bitmap_frame(struct bitmap *bitmap, struct rect area)
{
	bitmap_fill(bitmap, area, true);
	bitmap_fill(bitmap, rect_inset(area, 1, 1), false);
}

static bool in_circle(int x, int y, int side, int diameter)
{
	int across = 2 * x + 1 - side;
	int down = 2 * y + 1 - side;

	return across * across + down * down <= diameter * diameter;
}

void bitmap_circle(struct bitmap *bitmap, struct rect square, bool filled)
{
	int side = square.width;

	for (int y = 0; y < side; y++) {
		for (int x = 0; x < side; x++) {
			if (in_circle(x, y, side, side) &&
			    (filled || !in_circle(x, y, side, side - 2)))
				bitmap_set(bitmap, square.x + x, square.y + y, true);
		}
	}
}

static void draw_glyph(struct bitmap *bitmap, struct rect cell, struct rect clip, int scale,
		       const uint16_t *rows)
{
	struct rect seen = rect_intersect(cell, clip);

	for (int y = seen.y; y < rect_bottom(seen); y++) {
		for (int x = seen.x; x < rect_right(seen); x++) {
			if (rows[(y - cell.y) / scale] & GLYPH_LEFT_BIT >> (x - cell.x) / scale)
				bitmap_set(bitmap, x, y, true);
		}
	}
}

void bitmap_text(struct bitmap *bitmap, struct rect area, int offset, struct typeface face,
		 const char *text)
{
	int height = face.font->height * face.scale;
	struct rect cell = { area.x + offset, area.y + (area.height - height) / 2,
			     face.font->width * face.scale, height };

	for (; *text && cell.x < rect_right(area); cell.x += cell.width)
		draw_glyph(bitmap, cell, area, face.scale, font_glyph(face.font, utf8_next(&text)));
}
