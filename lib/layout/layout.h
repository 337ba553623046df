/* Pages and their items. A layout never changes once it is read; strings point into `json`. */
#pragma once

#include "layout/look.h"
#include "layout/mapping.h"
#include "layout/rules.h"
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
	json_t *options;		   /* of a select; else NULL */
	struct shown_value *shows;	   /* makes a text a caption, which follows these items */
	size_t shown_count;
	bool is_shown;			 /* by a caption */
	const char *confirm;		 /* a question to answer before a touch counts, or NULL */
	const struct condition *enabled; /* or NULL, as is the next */
	const struct condition *visible;
	const struct condition **conditions; /* that compare its reading */
	size_t condition_count;
	bool serves_conditions; /* it is on no page, and only holds a reading for them */
	bool internal;		/* only the panel knows of it: no topic, signal or command */
	bool discovery;
};

struct page {
	char name[MAX_NAME_LENGTH + 1];
	const char *label; /* or NULL */
	int background;	   /* -1 if it names none */
	int stored;	   /* -1 for a live page */
	struct item *items;
	size_t item_count;
	bool hidden;
	char pin[MAX_PIN_LENGTH + 1]; /* empty for none */
	bool has_cards;		      /* only while it is read: its items have no places yet */
	bool has_entities;	      /* it was made from Home Assistant's */
	bool is_overlay;
};

struct layout {
	json_t *json;	  /* "pages" as written, with the rules and alarms of one that was sent */
	json_t *expanded; /* the same with plain items in place of cards; NULL if there are none */
	struct page *pages;
	size_t page_count;
	struct item *items; /* of all pages, and then those that serve conditions */
	size_t item_count;
	json_t *item_indexes; /* by name */

	struct condition **conditions;
	size_t condition_count;
	json_t *condition_indexes; /* by key */
	struct rule *rules;	   /* the file's come first, as with the alarms */
	size_t rule_count;
	json_t *rule_indexes; /* by key */
	struct alarm *alarms;
	size_t alarm_count;
};

static inline bool page_has_pin(const struct page *page)
{
	return page && *page->pin;
}

/* An internal item is saved only for the sake of conditions, which a restart must not change. */
static inline bool item_is_saved(const struct item *item)
{
	return item && (!item->internal || item->condition_count > 0);
}

/* True if the item's value can be unknown. */
bool item_has_reading(const struct item *item);
/* True if the same messages, or the same silence, give both the same reading. */
bool item_has_same_reading(const struct item *a, const struct item *b);
/* True if it can be touched, or if an "add" works it. */
bool item_takes_fingers(const struct item *item);
/* True if a touch gives it a new value, directly or through "add". A button's only has presses. */
bool item_is_changed_by_touch(const struct item *item);
/* True for a gauge, a bar or the like, which only shows a number. */
bool item_is_bar(const struct item *item);

void layout_free(struct layout *layout);
/* These return NULL if there is none. */
const struct item *layout_find_item(const struct layout *layout, const char *name);
const struct page *layout_find_page(const struct layout *layout, const char *name);
const struct alarm *layout_find_alarm(const struct layout *layout, const char *name);
/* Like layout_find_item(), but not an internal one. */
const struct item *layout_find_public_item(const struct layout *layout, const char *name);
size_t layout_count_public_items(const struct layout *layout);
/* Like layout_find_item(), with an error that suggests the nearest name. */
const struct item *layout_need_item(const struct layout *layout, const char *name,
				    struct error *error);
/* Also takes "next" and "previous", which count from `current` and pass over hidden pages. */
const struct page *layout_need_page(const struct layout *layout, const struct page *current,
				    const char *name, struct error *error);

/* 1 for "next", -1 for "previous", and 0 for any other name. */
int page_direction(const char *name);
bool page_has_same_pin(const struct page *a, const struct page *b);
/* The nearest that is open, which means not hidden and with no PIN; else `from`. */
const struct page *layout_next_open_page(const struct layout *layout, const struct page *from,
					 int direction);
/* Where the display starts: the first open page, else the first without a PIN, else NULL. */
const struct page *layout_home_page(const struct layout *layout);

/* How many pages come before those of entities. */
size_t layout_count_own_pages(const struct layout *layout);
/* True if a Smart Display can turn through the open pages without configure mode, which blanks it.
 */
bool layout_has_like_pages(const struct layout *layout);

/* Such as "press" or "long_press". */
const char *touch_kind_name(enum touch_kind kind);
