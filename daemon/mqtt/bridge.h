/* The MQTT front end. */
#pragma once

#include "daemon/displays.h"

struct mqtt_bridge;

/* Keeps its own reference to the settings. A broker that is absent is waited for. */
struct mqtt_bridge *mqtt_bridge_new(struct displays *displays, const struct mqtt_config *config);
/* Publishes what is pending and `offline`, and disconnects. Blocks for a second at most. */
void mqtt_bridge_free(struct mqtt_bridge *bridge);
