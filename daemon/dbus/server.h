/* The D-Bus front end. */
#pragma once

#include "daemon/displays.h"

struct dbus_server;

/* `bus` is DBUS_SYSTEM or DBUS_SESSION. A bus that is absent is waited for. */
struct dbus_server *dbus_server_new(struct displays *displays, enum dbus_choice bus);
/*
 * Frees the server, and never blocks. True if the bus has yet to take the last messages: the loop
 * then calls `left`, within half a second.
 */
bool dbus_server_leave(struct dbus_server *server, void (*left)(void *context), void *context);
