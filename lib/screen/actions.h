/* What an item's on_press and the like can do. */
#pragma once

#include "config/action.h"
#include "screen/screen.h"

/* Ends with a NULL verb. */
extern const struct action screen_actions[];

/* Failures are logged: nobody is there to be told. */
void actions_run(struct screen *screen, const struct item *item, enum touch_kind kind,
		 const struct value *value);
