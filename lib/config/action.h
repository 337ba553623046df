/* One kind of action, such as {"page": "next"}. screen/actions.c has the table of them. */
#pragma once

#include "config/config.h"
#include "json/reader.h"

struct screen;

/* The place in the configuration where an action was written. */
struct action_scope {
	const struct display_config *config;
	const struct layout *layout;
	const struct item *item; /* whose values {value} stands for */
	bool trusted;
};

struct action {
	const char *verb;
	/* Fails on `reader`, the object that has the verb, if run() could never succeed. */
	void (*check)(const struct reader *reader, const struct action_scope *scope, json_t *input);
	bool (*run)(struct screen *screen, json_t *input, struct error *error);
	/* Fills `value` into the user's argument, which gives `input`. Returns a copy. */
	json_t *(*expand)(json_t *argument, const struct value *value);
	/* It uses the daemon's rights on the broker, which a layout sent at run time lacks. */
	bool needs_trust;
	/* The keys of its argument are items, which it works like a finger. */
	bool touches_items;
};

/* NULL if `actions` has no such verb. */
const struct action *action_find(const struct action *actions, const char *verb);
/* For an argument whose keys name items: fails on unknown ones, and calls `check` for the rest. */
void action_check_items(const struct reader *reader, const char *verb,
			const struct action_scope *scope, json_t *inputs,
			void (*check)(const struct reader *reader, const struct item *target,
				      const json_t *input));
