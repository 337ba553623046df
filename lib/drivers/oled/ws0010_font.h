/* The WS0010's English and Japanese font, and the eight glyphs that make up for what it lacks. */
#pragma once

#include "draw/cells.h"

#define WS0010_GLYPHS 8

struct ws0010_codes {
	uint8_t at[CELL_ROWS][CELL_COLUMNS];
};

/* The character that a code of the built-in font shows, or 0 if that is not known. */
uint32_t ws0010_character(uint8_t code);
/* A character's dots, from the top. Bit 4 is on the left. */
void ws0010_draw_glyph(uint32_t character, uint8_t rows[CELL_HEIGHT]);
/*
 * Finds a code for each cell. `glyphs` holds the characters that codes 0 to 7 show, or 0; those
 * still in use keep their place.
 */
void ws0010_encode(const struct cells *cells, uint32_t glyphs[WS0010_GLYPHS],
		   struct ws0010_codes *out);
