/* Reads how an item looks on the panels that the daemon draws itself. */
#pragma once

#include "config/config.h"
#include "json/reader.h"

#define BOX_KEYS "width", "height", "align", "show_label"

struct box_defaults {
	int height;
	int max_height;
	bool show_label;
};

/* Both fill in `look`, given the rest of the item. */
void look_read(const struct reader *reader, const struct display_config *config, struct item *item);
/* For an item that the daemon makes, as if the user had given no key. */
void look_set_default(const struct display_config *config, struct item *item);

/* For a driver's read_look(): the BOX_KEYS, and "scroll" if the look has a `character_width`. */
void look_read_box(const struct reader *reader, struct box_defaults defaults, struct item *item);
