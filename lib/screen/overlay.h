/*
 * A page of the daemon's own making, which takes the place of the layout's for a while. Its items
 * have no topics and no actions, and are never saved.
 */
#pragma once

#include "config/config.h"

/* Every firmware has this many slots. */
#define MAX_OVERLAY_ITEMS 10

struct overlay {
	struct page page;
	struct item items[MAX_OVERLAY_ITEMS];
	struct value values[MAX_OVERLAY_ITEMS];
};

/* A background of -1 keeps that of the page beneath. Release it with free(). */
struct overlay *overlay_new(int background);
/* How many items an overlay can have on this display. */
int overlay_slots(const struct display_config *config);

struct overlay_item {
	enum item_type_id type;
	int style;
	int x;
	int y;
	const char *text; /* of a text item */
	uint16_t raw;	  /* of any other, in the panel's range */
};

/* There must be a slot left. */
void overlay_add(struct overlay *overlay, const struct display_config *config,
		 struct overlay_item wanted);

/* NULL unless the item is an overlay's. A number is in the panel's range. */
const struct value *overlay_value(const struct item *item);
