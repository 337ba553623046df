/*
 * An item's reading: what its source last said, and whether that can still be believed. The item's
 * value follows it, until a finger or a command sets another. For this folder only.
 */
#pragma once

#include "layout/convert.h"
#include "screen/age.h"

struct item_state;
struct screen;

struct reading {
	struct item_state *state;
	json_t *base;	   /* the fingerprint of the source, or NULL */
	bool heard;	   /* a message has come, if only to say that there is no value */
	struct value last; /* VALUE_NONE if it said that */
	struct age age;
	uint32_t replayed; /* the hash of what the broker last replayed, or 0 */
	bool offline;	   /* by the availability topic */
	bool availability_heard;
	bool may_be_back;   /* that topic has said nothing since we were last away */
	struct age silence; /* of that topic */
	/* What all this gives the item: `last` made to fit, the placeholder, or VALUE_NONE. */
	struct value shown;
	bool shows_placeholder;
};

/* reading.c */
/* NULL for an item whose value is all that there is to know. */
struct reading *reading_new(struct item_state *state);
void reading_free(struct reading *reading);
bool reading_is_known(const struct reading *reading);
/* False until the first message, and until any time limit has run out. */
bool reading_is_decided(const struct reading *reading);
/* True if a message that has come since the start says that there is no value. */
bool reading_is_reported_absent(const struct reading *reading);
/* Works out `shown`. The result, and any error, are those of fitting a known reading. */
enum conversion reading_work_out(struct reading *reading, struct error *error);
/* Both take a value, or VALUE_NONE, and return as reading_work_out() does. */
enum conversion reading_take(struct reading *reading, const struct value *value,
			     struct error *error);
enum conversion reading_take_replay(struct reading *reading, const struct value *value,
				    struct error *error);
void reading_take_availability(struct reading *reading, bool online, bool replayed);

/* reading_save.c */
/* Returns false if the item's saved value came from another source, and is of no use. */
bool reading_is_of_item(const json_t *saved, const struct item_state *state);
/* Returns the value that the item must start with, or NULL to leave it as it is. */
const struct value *reading_restore(struct reading *reading, const json_t *saved, bool has_value);
json_t *reading_base(const struct item *item);
/* Starts or stops watching the wall clock, as the layout needs. */
void readings_watch_clock(struct screen *screen);
void readings_init(struct screen *screen);
