/*
 * What the daemon lays pages out on, and the sizes of the texts and buttons that it adds. They come
 * from the theme on a Smart Display, and from the font on a panel that the daemon draws itself.
 */
#pragma once

#include "layout/geometry.h"
#include "layout/model.h"

struct surface {
	const struct panel_model *model;
	struct canvas canvas;
	const struct theme *theme;
	struct item_look look; /* of a text that has no keys of its own */
	int slots;
	bool has_touch;
};

/* How a text is written: `style` counts on a Smart Display, and `look` on the others. */
struct lettering {
	int style;
	const struct item_look *look;
};

/* A button or another picture. */
struct widget {
	const struct item_type *type;
	int style;
	struct rect box;
};

/* The screen, less its margins. */
struct rect surface_area(const struct surface *surface);
/* The least space between two things that are side by side, and between two buttons in a column. */
int surface_gap_across(const struct surface *surface);
int surface_gap_down(const struct surface *surface);

struct lettering surface_lettering(const struct surface *surface, int style);
/* That of the theme's text style. */
struct lettering surface_usual_lettering(const struct surface *surface);
int lettering_height(const struct surface *surface, struct lettering lettering);
/* The width of its style's box, or 0 if nothing cuts it. */
int lettering_box(const struct surface *surface, struct lettering lettering);
/* The width of `count` average characters. */
int lettering_width(const struct surface *surface, struct lettering lettering, int count);
/* A text item whose letters stay within `box`, however its style aligns them. */
struct item lettering_item(const struct surface *surface, struct lettering lettering,
			   struct rect box);

/* At 0,0. A small one is for a sign or a digit. `word` may be NULL. */
struct widget surface_button(const struct surface *surface, const char *word, bool small);
/* How many slots a button with a word takes. A Smart Display's needs a text on top of it. */
int surface_button_slots(const struct surface *surface);
/* That text. `word` is shortened if it has to be. */
struct item surface_word(const struct surface *surface, struct rect button, const char *word,
			 struct value *written);
