/* The MQTT front end. */
#pragma once

#include "daemon/displays.h"

struct mqtt_bridge;

/* Keeps its own reference to the settings. */
struct mqtt_bridge *mqtt_bridge_new(struct displays *displays, const struct mqtt_config *config);
/* Begins to connect, unless it has already. A broker that is absent is waited for. */
void mqtt_bridge_connect(struct mqtt_bridge *bridge);
/*
 * Publishes what is pending and `offline`, and frees the bridge. It never blocks. True if the
 * broker has yet to confirm that: the loop then calls `left`, within a second.
 */
bool mqtt_bridge_leave(struct mqtt_bridge *bridge, void (*left)(void *context), void *context);
