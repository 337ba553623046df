/* The action that adds to a number, as a plus or minus button does. */
#pragma once

#include "config/action.h"

void add_check(const struct reader *reader, const struct action_scope *scope, json_t *amounts);
bool add_run(struct screen *screen, json_t *amounts, struct error *error);
