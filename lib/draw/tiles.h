/*
 * Draws an item as coloured rectangles, for the WF57M. An item's tiles cover its box and do not
 * overlap, so that any one of them can be repainted alone.
 */
#pragma once

#include "draw/scene.h"

#define MAX_TILES 10
#define MAX_TILE_TEXT 40
#define TILE_GAP 4
/* Stands for a degree sign, which the font lacks. It takes the room of DEGREE_ROOM. */
#define TILE_DEGREE '\x7F'
#define DEGREE_ROOM "*"

struct tile {
	struct rect area;
	uint32_t color;
	int picture; /* in place of the colour, or -1 */

	char text[MAX_TILE_TEXT + 1]; /* ASCII, over the colour; what follows is zero without it */
	int text_x;
	int text_y;
	uint32_t text_color;
	int font;
	int font_size;
};

struct tiles {
	struct tile at[MAX_TILES];
	size_t count;
	struct rect travel; /* of the middle of a slider's knob */
};

void tiles_draw(struct tiles *out, struct scene *scene, const struct item *item, struct rect box,
		bool pressed);
bool tile_equal(const struct tile *a, const struct tile *b);
/* True if it is nothing but its colour. */
bool tile_is_plain(const struct tile *tile);
