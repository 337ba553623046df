/*
 * A page of the daemon's own making, which takes the place of the layout's for a while. Its items
 * have no topics and no actions, and are never saved.
 */
#pragma once

#include "config/config.h"

struct overlay {
	struct page page;
	struct item items[MAX_SLOTS];
	char names[MAX_SLOTS][MAX_NAME_LENGTH + 1]; /* of the items that can be touched */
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

/* NULL unless the item is an overlay's. A number is in the panel's range. */
const struct value *overlay_value(const struct item *item);
