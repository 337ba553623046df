/* The D-Bus front end. */
#pragma once

#include "daemon/displays.h"

struct dbus_server;

/* `bus` is DBUS_SYSTEM or DBUS_SESSION. A bus that is absent is waited for. */
struct dbus_server *dbus_server_new(struct displays *displays, enum dbus_choice bus);
void dbus_server_free(struct dbus_server *server);
