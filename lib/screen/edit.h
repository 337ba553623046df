/* The action that has a number typed on the panel. */
#pragma once

#include "config/action.h"

void edit_check(const struct reader *reader, const struct action_scope *scope, json_t *name);
bool edit_run(struct screen *screen, json_t *name, struct error *error);
