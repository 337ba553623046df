/* What a rule, or an item's on_press and the like, can do. */
#pragma once

#include "config/action.h"
#include "screen/screen.h"

#define VALUE_FIELD "{value}"

/* Ends with a NULL verb. */
extern const struct action screen_actions[];

/* A new reference: what {value} stands for. That is a number, or ON or OFF as text. */
json_t *action_value(const struct value *value);
/* Copies `template` with {value} filled in. Alone in a string, the value keeps its JSON type. */
json_t *action_fill_in(json_t *template, json_t *value);

struct action_list {
	json_t *actions;   /* as they were checked; may be NULL */
	const char *owner; /* for the log; NULL if its name would mean nothing to the user */
	struct value value;
	/* These two are arrays of positions, which count every verb from 0. Either may be NULL. */
	const json_t *only;
	json_t *postponed; /* gets those that found the broker or the display away */
};

/* Both return false if a message was dropped. Other failures are logged: nobody is there to ask. */
bool actions_run_list(struct screen *screen, const struct action_list *list);
bool actions_run(struct screen *screen, const struct item *item, enum touch_kind kind,
		 const struct value *value);
