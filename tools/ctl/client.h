/*
 * Calls to the daemon.
 *
 * The first failure is reported and sticks; later calls then do nothing and return NULL. So make
 * the calls in a row, and end the command with `client.status`.
 */
#pragma once

#include "host/dbus/variant.h"
#include "tools/ctl/command.h"

struct client {
	sd_bus *bus;
	bool user;
	bool quiet; /* reports nothing, starts no daemon, and soon gives up */
	enum exit_status status;
};

#define AUTO_CLIENT CLEANUP(client_close) struct client

/* It connects at the first call. */
struct client client_for(const struct invocation *call);
void client_close(struct client *client);

/* Reports a failure that is the first, and keeps its status. Returns false. */
bool client_fail(struct client *client, enum exit_status status, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* All these return new references. */

/* An object with the properties of each display, by name. */
json_t *client_displays(struct client *client);
json_t *client_properties(struct client *client, const char *display);
json_t *client_property(struct client *client, const char *display, const char *name);
/* For a method with a result. `types` and what follows are as for sd_bus_message_append(). */
json_t *client_query(struct client *client, const char *display, const char *method,
		     const char *types, ...);

/* For a method with none. */
#define client_command(...) json_decref(client_query(__VA_ARGS__))
/* SetValues, with an object of names and values. */
void client_set_values(struct client *client, const char *display, json_t *values);

/* The option of the commands that change something, and their last step, which heeds it. */
#define WAIT_OPTION { "wait", NULL, "Return only when it is on the screen and on disk" }
enum exit_status client_finish(struct client *client, const struct invocation *call,
			       const char *display);
