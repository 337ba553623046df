/* One display on one connection. It lives for as long as both do. */
#pragma once

#include "daemon/dbus/connection.h"
#include "daemon/displays.h"

struct display_object {
	struct display *display;
	struct store *store;
	struct timers *timers;
	struct bus_connection *connection;
	sd_bus *bus;
	char *path;
	sd_bus_slot *slot;
	struct signals *signals;
	struct pending_calls *pending_calls;
	struct gallery_lease *gallery_lease; /* or NULL */
	TAILQ_ENTRY(display_object) link;
};

/* io.smartdisplay1.Display. Its user data is the object. */
extern const sd_bus_vtable display_vtable[];
