/* Reads the settings that only the panels without CAN have. */
#pragma once

#include "config/config.h"
#include "json/reader.h"

/* The keys that a display of this model takes beside the common ones, its links among them. */
const char *const *drawn_display_keys(const struct panel_model *model);
/* Fills in `wiring`, and corrects `has_buzzer`, `idle` and the size where the wiring decides. */
void drawn_display_read(const struct reader *reader, struct display_config *config);

/* The keys that an item on this model takes beside the common ones. */
const char *const *drawn_item_keys(const struct panel_model *model);
/* Fills in `look`, given the rest of the item. Also used, with no object, for notifications. */
void drawn_item_read(const struct reader *reader, const struct display_config *config,
		     struct item *item);
