/* A connection to a bus, on the event loop, that keeps itself open and asks for our name. */
#pragma once

#include <systemd/sd-bus.h>

#include "config/config.h"
#include "host/loop.h"

struct bus_connection;

struct bus_connection_events {
	/* Add objects now: calls can arrive as soon as the name is ours. */
	void (*opened)(void *context, sd_bus *bus);
	/* Let go of every slot and message. */
	void (*closing)(void *context);
	/* There is room again after bus_connection_has_room() said no. */
	void (*drained)(void *context);
};

/* Calls nothing before the loop runs. */
struct bus_connection *bus_connection_new(struct loop *loop, enum dbus_choice choice,
					  const struct bus_connection_events *events,
					  void *context);
/* Calls `closing` if it is open, and frees it. What is unsent is left to bus_drain(). */
bool bus_connection_leave(struct bus_connection *connection, void (*left)(void *context),
			  void *context);

/* True if the bus is up and at most `backlog` messages wait for it to read them. */
bool bus_connection_has_room(struct bus_connection *connection, unsigned int backlog);
/* Call after sending from outside a method's handler. */
void bus_connection_sent(struct bus_connection *connection);
