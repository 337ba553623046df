/* Pages and their items. A layout never changes once it is read; strings point into `json`. */
#pragma once

#include "layout/look.h"
#include "layout/types.h"
#include "layout/value.h"
#include "util/error.h"

enum touch_kind {
	TOUCH_PRESS,
	TOUCH_RELEASE,
	TOUCH_LONG_PRESS,
	TOUCH_CHANGE,
	TOUCH_KIND_COUNT,
};

/* An MQTT topic that feeds an item. */
struct source {
	const char *topic; /* without wildcards; NULL if the item has no source */
	const char *field; /* a dotted path into a JSON payload, or NULL */
	json_t *map;	   /* or NULL */
	double scale;
	double offset;
	int stale_after; /* seconds; 0 for never */
	const char *placeholder;
};

struct item {
	const char *name;
	const char *label; /* or NULL */
	const char *unit;  /* or NULL */
	const struct item_type *type;
	const struct page *page;
	size_t index; /* in layout.items */
	int slot;
	int x;
	int y;
	int style;
	struct item_look look;
	double min; /* the limits of any numeric value, with min < max */
	double max;
	int raw_min; /* what they are on the panel */
	int raw_max;
	int text_length;    /* characters */
	const char *format; /* or NULL */
	struct value initial;
	struct source source;
	json_t *actions[TOUCH_KIND_COUNT]; /* a checked action, a list of them, or NULL */
	bool discovery;
};

struct page {
	char name[MAX_NAME_LENGTH + 1];
	const char *label; /* or NULL */
	int background;	   /* -1 if it names none */
	int stored;	   /* -1 for a live page */
	struct item *items;
	size_t item_count;
};

struct layout {
	json_t *json; /* {"pages": [...]}, as the user wrote it */
	struct page *pages;
	size_t page_count;
	struct item *items; /* of all pages */
	size_t item_count;
	json_t *item_indexes; /* by name */
};

void layout_free(struct layout *layout);
/* Both return NULL if there is none. */
const struct item *layout_find_item(const struct layout *layout, const char *name);
const struct page *layout_find_page(const struct layout *layout, const char *name);
/* The same, with an error that suggests the nearest name. */
const struct item *layout_need_item(const struct layout *layout, const char *name,
				    struct error *error);
/* Also takes "next" and "previous", which count from `current`. */
const struct page *layout_need_page(const struct layout *layout, const struct page *current,
				    const char *name, struct error *error);

/* "press", "release", "long_press" or "change". */
const char *touch_kind_name(enum touch_kind kind);
