/* The table of domains, for the files of this folder only. */
#pragma once

#include "json/reader.h"
#include "layout/entities/entity.h"
#include "layout/types.h"

/* A limit or a step: an attribute's value, or else the fallback. */
struct bound {
	const char *attribute; /* or NULL */
	double fallback;
};

struct control {
	const char *name; /* NULL ends a list */
	enum item_type_id type;
	/* It starts a card, with this after the entity's name. With NULL, it joins the one before.
	 */
	const char *card;

	bool joins_if_crowded; /* it starts no card unless there is spare room */

	/* When it is there */
	int feature;	 /* it needs one of these bits */
	int unless;	 /* and none of these */
	int spare_with;	 /* with one of these bits, it needs spare room */
	bool is_spare;	 /* it always needs that */
	bool if_present; /* its attribute must have been seen */

	/* What it shows */
	const char *attribute;			      /* NULL stands for the state */
	json_t *(*read)(const struct entity *entity); /* or this, which may return NULL */
	double scale;				      /* from the attribute; 0 for none */
	struct bound min, max, step;
	const char *options; /* the attribute that lists them */
	const char *unit;
	const char *unit_attribute; /* overrides `unit` */
	const char *format;
	const char *const *words; /* pairs of a value and its word */
	const char *word;	  /* on a button */

	/* What a touch calls */
	const char *action;
	const char *off_action; /* of a toggle that has no `data` */
	const char *data;	/* the key of the value */
	bool is_whole;
	const char *partner; /* the other end of a range, which has to be sent along */
	bool asks_first;
};

struct domain {
	const char *const *names;
	const struct control *controls;
	/* In place of "supported_features". Returns -1 if they are not known. */
	int (*features)(const struct entity *entity);
};

/* domains.c */
/* Never NULL: one that is not in the table shows its state. */
const struct domain *domain_of(const struct entity *entity);
const struct domain *domain_of_others(void);

/* entity.c */
/* These two return NULL if there is none. */
const char *entity_state(const struct entity *entity);
const char *entity_trait(const struct entity *entity, const char *key);
/* Of a trait or a value. False if it is no number. */
bool entity_number(const struct entity *entity, const char *key, double *number);
bool entity_is(const struct entity *entity, const char *state);

/* states.c. Each is a control's read(). */
json_t *state_as_switch(const struct entity *entity);
json_t *state_as_sent(const struct entity *entity);
json_t *state_in_words(const struct entity *entity);
json_t *state_of_binary_sensor(const struct entity *entity);
json_t *state_of_trigger(const struct entity *entity);
json_t *state_of_player(const struct entity *entity);
json_t *state_of_player_power(const struct entity *entity);
json_t *state_of_brightness(const struct entity *entity);
json_t *state_of_fan_speed(const struct entity *entity);
