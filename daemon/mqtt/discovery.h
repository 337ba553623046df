/* How a display describes itself to Home Assistant: one device, in MQTT device discovery. */
#pragma once

#include "daemon/displays.h"

/* The caller frees it. */
char *discovery_topic(const struct mqtt_config *config, const struct display *display);
/* A new object. `bridge_status` is the topic of the daemon's will. */
json_t *discovery_describe(const struct mqtt_config *config, const char *bridge_status,
			   const struct display *display);
