/* Draws a page in character cells, for the WEH001602H. */
#pragma once

#include "draw/marquee.h"

#define CELL_COLUMNS 40
#define CELL_ROWS 2
#define CELL_WIDTH 5 /* dots */
#define CELL_HEIGHT 8

/* Characters with a meaning of their own. */
enum {
	CELL_FULL = 0x2588,
	CELL_LAMP_OFF = 0x25CB,
	CELL_LAMP_ON = 0x25CF,
	CELL_BAR = 0x110000, /* beyond Unicode; add the number of lit columns */
};

struct cells {
	uint32_t at[CELL_ROWS][CELL_COLUMNS];
};

void cells_draw(struct cells *out, struct scene *scene, struct marquee marquees[MAX_SLOTS]);
/* Moves each row a cell to the right, as far as a blank that can be spared. */
void cells_shift(struct cells *cells, int width);
