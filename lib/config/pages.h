/* Reads a display's pages, from the configuration file or from a layout sent at run time. */
#pragma once

#include "config/config.h"
#include "json/reader.h"

/*
 * Reads the object's "pages", "rules" and "alarms". Only a `trusted` layout may use the daemon's
 * rights on the broker. Returns NULL on an error.
 */
struct layout *pages_read(const struct reader *reader, const struct display_config *config,
			  bool trusted);
/* The same, for a display that has turned out to have fewer slots for its cards. */
struct layout *pages_read_for_slots(const struct reader *reader,
				    const struct display_config *config, bool trusted, int slots);

/* The rest are the parts of pages_read(). */

/* A layout that is being read. */
struct draft {
	const struct display_config *config;
	struct layout *layout;
	bool trusted;
	int slots; /* for cards */
	size_t written_pages;
	int next_slot;
	/* The file's layout, while its rules and alarms are read into another. Else NULL. */
	const struct layout *origin;
	size_t item_capacity; /* with room for the sources of conditions */
	/* An action cannot be checked against a page or an item that had an error. */
	json_t *bad_names;
	bool lacks_items; /* a whole list of them could not be read */
};

void draft_add_bad_name(struct draft *draft, const char *name);
bool draft_has_bad_name(const struct draft *draft, const char *name);
/* NULL, and an error at `key` unless that was reported already, if it is no item with a value. */
const struct item *draft_need_valued_item(const struct reader *reader, const char *key,
					  const struct draft *draft, const char *name);
/*
 * `item` comes with its page, index and default slot. Returns false if an error leaves it unknown
 * which values it takes.
 */
bool item_read(const struct reader *reader, const struct display_config *config, struct item *item);
/* Marks the items that this one's actions work like a finger. They may then have actions too. */
void actions_find_targets(const struct reader *reader, const struct draft *draft);
/* The same for one action or a list of them, which need not have been checked. */
void actions_mark_targets(const struct draft *draft, json_t *actions);
/* Actions can name any page or item, so they are checked once all are known. */
void actions_read(const struct reader *reader, const struct draft *draft, struct item *item);

/* What sets off some actions, and so what their {value} stands for. */
struct action_origin {
	const struct item *item;
	struct value sample;
	bool is_in_doubt; /* an error leaves it unknown which values there will be */
};

/* Returns the action or the list of them at `key`, or NULL. */
json_t *actions_check(const struct reader *reader, const char *key, const struct draft *draft,
		      const struct action_origin *origin);

/* Fails on `key`, saying how to allow it. */
void pages_refuse_untrusted(const struct reader *reader, const char *key);
