/* The action that sends an MQTT message: its three entries in the table of actions. */
#pragma once

#include "config/action.h"

void publish_check(const struct reader *reader, const struct action_scope *scope, json_t *input);
json_t *publish_expand(json_t *argument, const struct value *value);
/* Fails with ERROR_OFFLINE if the broker is away. */
bool publish_run(struct screen *screen, json_t *message, struct error *error);
