/*
 * A page of the daemon's own making, which takes the place of the layout's for a while. Its items
 * have no topics and no actions, and are never saved.
 */
#pragma once

#include "config/config.h"

struct screen;

typedef void overlay_key_fn(struct screen *screen, const char *word);

struct overlay {
	struct page page;
	struct item items[MAX_SLOTS];
	char names[MAX_SLOTS][MAX_NAME_LENGTH + 1]; /* of its keys */
	const char *words[MAX_SLOTS];		    /* on them; NULL for any other item */
	overlay_key_fn *pressed;
};

/* A background of -1 keeps that of the page beneath. Release it with free(). */
struct overlay *overlay_new(int background);
/* How many items an overlay can have, whatever firmware this display turns out to have. */
int overlay_slots(const struct display_config *config);

struct overlay_item {
	enum item_type_id type;
	int style;
	int x;
	int y;
	const char *text; /* of a text item */
	uint16_t raw;	  /* of any other, in the panel's range */
	/* These count only where the daemon draws the panel, and may be left out. */
	int width;
	int height;
	const char *label; /* must outlive the overlay */
};

/* There must be a slot left. */
void overlay_add(struct overlay *overlay, const struct display_config *config,
		 struct overlay_item wanted);
/* A text within `box`. The label is shortened before the value is, and either may be empty. */
void overlay_add_line(struct overlay *overlay, const struct display_config *config,
		      struct lettering lettering, struct rect box, const char *label,
		      const char *value);
/*
 * A button with `word` on it, which must outlive the overlay. `serial` goes into its name, so that
 * a touch which was meant for a key with another serial finds nothing.
 */
void overlay_add_key(struct overlay *overlay, const struct display_config *config,
		     struct widget key, const char *word, unsigned int serial);

/* NULL unless `page` is an overlay's, and has such a key. */
const struct item *overlay_find_key(const struct page *page, const char *name);
/* It may free the overlay. */
void overlay_press(struct screen *screen, const struct item *key);
/* NULL unless the item is an overlay's. A number is in the panel's range. */
const struct value *overlay_value(const struct item *item);
