/* What an item's on_press and the like can do. */
#pragma once

#include "config/action.h"
#include "screen/screen.h"

/* Ends with a NULL verb. */
extern const struct action screen_actions[];

/* A new reference: what {value} stands for. That is a number, or ON or OFF as text. */
json_t *action_value(const struct value *value);
/* Copies `template` with {value} filled in. Alone in a string, the value keeps its JSON type. */
json_t *action_fill_in(json_t *template, json_t *value);

/* Returns false if a message was dropped. Other failures are logged: nobody is there to be told. */
bool actions_run(struct screen *screen, const struct item *item, enum touch_kind kind,
		 const struct value *value);
