/* One of Home Assistant's entities: the cards that it gets, their values, and what a touch calls.
 */
#pragma once

#include "layout/names.h"
#include "layout/value.h"
#include "util/error.h"

/* One item of an entity's cards, such as a light's slider. */
struct control;

struct entity {
	char *id;
	/*
	 * The attributes that decide its cards. One that goes missing is kept, because many do
	 * while a device is off or away, and that must not move the cards.
	 */
	json_t *traits;
	json_t *state; /* "state", "text" and the attributes that are values; NULL if not known */
};

/* Borrowed. NULL if the message has no valid one. */
const char *entity_id_of(const json_t *message, struct error *error);
/* A new entity, from a message with a valid id and what was known before, which may be NULL. */
struct entity entity_read(json_t *message, const struct entity *before);
void entity_release(struct entity *entity);
/* A new reference: a message that has no state, and gives the same cards. */
json_t *entity_save(const struct entity *entity);

/* Where an entity's cards are added. */
struct entity_page {
	json_t *cards;
	json_t *taken;	     /* the names of items, for name_take() */
	bool has_spare_room; /* for the controls that are seldom used */
	bool has_touch;
	void (*added)(void *context, const struct control *control, struct valid_name name);
	void *context;
};

void entity_add_cards(const struct entity *entity, const struct entity_page *page);
/* A new reference: the input for the control's item, or NULL while it is unknown. */
json_t *entity_value(const struct entity *entity, const struct control *control,
		     bool decimal_comma);
/* True if the two are the ends of a range, which are sent together. */
bool control_is_partner(const struct control *control, const struct control *other);
/* True if Home Assistant has said that it is there. Its state may still be "unknown". */
bool entity_is_available(const struct entity *entity);
/*
 * A new reference: the call for a touch that left `value`. NULL if the entity cannot take it.
 * `partner` is what the other end of a range has been asked to be, or NULL.
 */
json_t *entity_call(const struct entity *entity, const struct control *control,
		    const struct value *value, const struct value *partner);
