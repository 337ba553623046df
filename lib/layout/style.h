/*
 * The styles of the Smart Displays. Their pictures and fonts are in the display's flash, and the
 * host only picks one by number, so their sizes have to be known in advance.
 */
#pragma once

#include <stddef.h>

#include "layout/look.h"
#include "layout/types.h"

#define NO_COLOR (-1)
/* The width of a text is an estimate, so this much more is left for it, in per cent. */
#define SPARE_WIDTH 10
/* A Smart Display has two bytes for each character, which UTF-8 can exceed. */
#define BYTES_PER_CHARACTER 2

enum style_origin {
	STYLE_ESTIMATED,
	STYLE_KNOWN,	  /* from one of Winstar's projects for the model */
	STYLE_CONFIGURED, /* by the display's "styles" */
};

struct style {
	enum style_origin origin;
	/* The box. A text, number or clock may have a width of 0: no box is known to clip it. */
	int width;
	int height;
	/* Of a text, number or clock */
	int size;      /* of the font, in pixels to the em */
	int32_t color; /* 0xRRGGBB, or NO_COLOR */
	enum alignment align;
	/* The numbers that the display takes for the two ends; both 0 for the type's usual ones. */
	int low;
	int high;
	bool range_is_configured; /* by the display's "styles" */
};

struct style_list {
	const struct style *styles;
	size_t count;
};

struct style_table {
	struct style_list by_type[ITEM_TYPE_COUNT];
	int font_width; /* in per cent of Arial's, as an estimate */
};

/* The background and the styles of the pages that the daemon lays out, such as cards. */
struct theme {
	int background;
	int title; /* these two are styles of text */
	int caption;
	int small_button; /* for a sign or a digit */
	int styles[ITEM_TYPE_COUNT];
};

/* Any type and number has an answer: for one that the table lacks, it is an estimate. */
struct style style_get(const struct style_table *table, const struct item_type *type, int number);
/* How many styles of the type the table has. 0 if the model is not known to have the type. */
static inline size_t style_count(const struct style_table *table, const struct item_type *type)
{
	return table->by_type[type->id].count;
}

/* The height of the box that goes with a font. Winstar's are 1.2 to 1.25 times its size. */
static inline int style_line_height(int size)
{
	return (size * 6 + 4) / 5;
}

/* An estimate, in pixels, of UTF-8 `text` in the font of `style`, whatever its box. */
int style_text_width(const struct style_table *table, const struct style *style, const char *text);

static inline bool estimate_fits(int width, int room)
{
	return width * (100 + SPARE_WIDTH) <= room * 100;
}

static inline int width_with_spare(int width)
{
	return width * (100 + SPARE_WIDTH) / 100;
}
