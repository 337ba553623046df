/* A display's command topics. A path is what follows "<base topic>/<display>/". */
#pragma once

#include "daemon/mqtt/client.h"
#include "screen/command.h"

/* The paths to subscribe to, with wildcards. No two overlap. Ends with NULL. */
extern const char *const mqtt_command_filters[];

/* The one of those filters that `path` matches, or NULL if it is no command. */
const char *mqtt_command_filter(const char *path);
/* `path` must match a filter. */
bool mqtt_command_run(struct screen *screen, const char *path, const struct mqtt_message *message,
		      struct error *error);
