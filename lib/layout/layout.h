/* Pages and their items. A layout never changes once it is read; strings point into `json`. */
#pragma once

#include "layout/look.h"
#include "layout/mapping.h"
#include "layout/types.h"
#include "layout/value.h"
#include "util/error.h"
#include "util/timer.h"

enum touch_kind {
	TOUCH_PRESS,
	TOUCH_RELEASE,
	TOUCH_LONG_PRESS,
	TOUCH_CHANGE,
	/* These two have actions, but no events of their own. */
	TOUCH_TAP,
	TOUCH_SETTLE,
	TOUCH_KIND_COUNT,
};

/* An MQTT topic that says whether a source's device is there. */
struct availability {
	const char *topic; /* or NULL */
	const char *field; /* or NULL */
	int stale_after;   /* seconds; 0 for never */
};

/* An MQTT topic that feeds an item. */
struct source {
	/* Without wildcards; NULL if the item has no source. On a page of entities, an entity's id.
	 */
	const char *topic;
	const char *field; /* a path into a JSON payload, or NULL */
	json_t *match;	   /* paths and the values that they must have, or NULL */
	struct mapping mapping;
	struct availability availability;
	usec_t expect_within; /* 0 if a touch expects no answer */
};

/* One of the values that a caption writes after its label. */
struct shown_value {
	const struct item *item;
	const char *format; /* or NULL */
	json_t *words;	    /* what to write in place of some values, or NULL */
};

#define NO_SLOT (-1)

struct item {
	const char *name;
	const char *label; /* or NULL */
	const char *unit;  /* or NULL */
	const struct item_type *type;
	const struct page *page;
	size_t index; /* in layout.items */
	int slot;     /* NO_SLOT with "drawn": false */
	int x;
	int y;
	int style;
	struct item_look look;
	double min; /* the limits of any numeric value, with min < max */
	double max;
	int raw_min; /* what they are on the panel */
	int raw_max;
	double step;	    /* 0 for none */
	int text_length;    /* characters */
	const char *format; /* or NULL */
	bool decimal_comma;
	struct value initial;
	bool has_initial; /* the user gave it */
	struct source source;
	int stale_after;		   /* seconds; 0 for never */
	json_t *placeholder;		   /* as it was given, or NULL */
	bool is_added_to;		   /* an "add" action works it like a finger */
	json_t *actions[TOUCH_KIND_COUNT]; /* a checked action, a list of them, or NULL */
	const char *confirm;		   /* a question to answer before a press counts, or NULL */
	json_t *options;		   /* of a select; else NULL */
	struct shown_value *shows;	   /* makes a text a caption, which follows these items */
	size_t shown_count;
	bool is_shown; /* by a caption */
	bool internal; /* only the panel knows of it: no topic, signal, command or saved value */
	bool discovery;
};

struct page {
	char name[MAX_NAME_LENGTH + 1];
	const char *label; /* or NULL */
	int background;	   /* -1 if it names none */
	int stored;	   /* -1 for a live page */
	struct item *items;
	size_t item_count;
	bool has_cards;	   /* only while it is read: its items have no places yet */
	bool has_entities; /* it was made from Home Assistant's */
	bool is_overlay;
};

struct layout {
	json_t *json;	  /* {"pages": [...]}, as the user wrote it */
	json_t *expanded; /* the same with plain items in place of cards; NULL if there are none */
	struct page *pages;
	size_t page_count;
	struct item *items; /* of all pages */
	size_t item_count;
	json_t *item_indexes; /* by name */
};

/* True if the item's value can be unknown. */
bool item_has_reading(const struct item *item);
/* True if a touch gives it a new value, directly or through "add". A button's only has presses. */
bool item_is_changed_by_touch(const struct item *item);
/* True for a gauge, a bar or the like, which only shows a number. */
bool item_is_bar(const struct item *item);

void layout_free(struct layout *layout);
/* Both return NULL if there is none. */
const struct item *layout_find_item(const struct layout *layout, const char *name);
const struct page *layout_find_page(const struct layout *layout, const char *name);
/* Like layout_find_item(), but not an internal one. */
const struct item *layout_find_public_item(const struct layout *layout, const char *name);
size_t layout_count_public_items(const struct layout *layout);
/* Like layout_find_item(), with an error that suggests the nearest name. */
const struct item *layout_need_item(const struct layout *layout, const char *name,
				    struct error *error);
/* Also takes "next" and "previous", which count from `current`. */
const struct page *layout_need_page(const struct layout *layout, const struct page *current,
				    const char *name, struct error *error);

/* How many pages come before those of entities. */
size_t layout_count_own_pages(const struct layout *layout);
/* True if a Smart Display can go through all pages without configure mode, which blanks it. */
bool layout_has_like_pages(const struct layout *layout);

/* Such as "press" or "long_press". */
const char *touch_kind_name(enum touch_kind kind);
