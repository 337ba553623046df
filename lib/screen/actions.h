/* What an item's on_press and its kin do. */
#pragma once

#include "screen/screen.h"

/* A copy of `template` with "{value}" filled in. Alone in a string, a number stays a number. */
json_t *action_expand(json_t *template, const struct value *value);
/* Failures are logged: nobody is there to be told. */
void actions_run(struct screen *screen, const struct item *item, enum touch_kind kind,
		 const struct value *value);
