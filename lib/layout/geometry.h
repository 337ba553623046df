/*
 * Where items are on the screen, and whether they fit there. Sizes are in pixels, or character
 * cells. The widths of texts in a proportional font are estimates.
 */
#pragma once

#include "layout/layout.h"
#include "layout/rect.h"
#include "layout/style.h"

/* What a page is laid out on. */
struct canvas {
	int width;
	int height;
	const struct style_table *styles; /* NULL if the daemon draws the panel itself */
};

/* The space that an item takes. */
struct extent {
	const struct item *item;
	/*
	 * It may reach off the screen. For a Smart Display's text or number it holds the letters
	 * alone, not the whole box of their style. Empty if the item has no place.
	 */
	struct rect box;
	bool estimated; /* the size of its style is a guess */

	/* For an item that is written: the widest thing that it is likely to say. */
	struct value_text text;
	int text_width;
	int text_room; /* what is wider gets cut; 0 if nothing is known to cut it */
};

/* False on a stored page, whose project places the items, and for an item that is not drawn. */
bool item_has_place(const struct item *item);
/* On a panel that the daemon draws: its `width`, or else up to the next item or the edge. */
int item_drawn_width(const struct item *item, int screen_width);
/* Of `text` in the font of `item`. */
int item_text_width(const struct canvas *canvas, const struct item *item, const char *text);
struct extent item_extent(const struct canvas *canvas, const struct item *item);

/* Each is a reason for a warning. */
bool extent_leaves_screen(const struct canvas *canvas, const struct extent *extent);
bool extent_cuts_text(const struct extent *extent);
/* Of two items on one page. A caption that lies wholly on a picture in an earlier slot is fine. */
bool extents_collide(const struct canvas *canvas, const struct extent *a, const struct extent *b);
