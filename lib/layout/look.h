/* How an item looks on the panels that the daemon draws itself. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum alignment {
	ALIGN_LEFT,
	ALIGN_CENTER,
	ALIGN_RIGHT,
};

enum text_size {
	SIZE_SMALL,
	SIZE_MEDIUM,
	SIZE_LARGE,
	SIZE_HUGE,
};

/* A clock's `style`. */
enum clock_style {
	CLOCK_MINUTES,
	CLOCK_SECONDS,
	CLOCK_TWELVE_HOURS,
	CLOCK_DATE,
	CLOCK_STYLE_COUNT,
};

/* The WF57M's colours, as 0xRRGGBB, and font. A display's are the default for its items. */
struct appearance {
	uint32_t color;
	uint32_t text_color;
	uint32_t background_color;
	int font;
	int font_size; /* pixels to the em; it cannot be asked of the module */
};

struct item_look {
	int width; /* 0 reaches to the next item, or to the edge */
	int height;
	enum alignment align;
	bool show_label;
	bool hidden; /* it is not drawn, like an output or a button that is only a switch */

	/* The OLEDs */
	bool scroll;
	bool invert;
	enum text_size size;
	int character_width; /* in pixels or cells; the WF57M's font has none */

	/* The WF57M */
	struct appearance appearance;
	int switch_number; /* 1 to 4, or 0 */
	int frequency;
};

/* The height of a line of text. */
static inline int text_size_height(enum text_size size)
{
	static const int heights[] = { 8, 14, 20, 28 };

	return heights[size];
}

static inline int text_size_character_width(enum text_size size)
{
	static const int widths[] = { 5, 7, 10, 14 };

	return widths[size];
}

static inline int appearance_line_height(const struct appearance *appearance)
{
	return (appearance->font_size * 7 + 5) / 6;
}
