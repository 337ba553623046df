/* Leaves a broker in good order, on the loop, after the client that spoke to it is gone. */
#pragma once

#include "daemon/mqtt/connection.h"

/*
 * Takes over both. Disconnects once the broker has confirmed everything; if it has not within a
 * second, cuts the connection, and the will speaks. Either way the loop then calls `left`.
 */
void mqtt_farewell(struct loop *loop, struct mqtt_session *session,
		   struct mqtt_connection *connection, void (*left)(void *context), void *context);
