#include "daemon/dbus/server.h"

#include <string.h>

#include "daemon/dbus/pending_calls.h"
#include "daemon/dbus/signals.h"
#include "host/dbus/names.h"
#include "util/log.h"

struct dbus_server {
	struct displays *displays;
	struct displays_observer observer; /* observes only while there is a bus */
	struct bus_connection *connection;
	sd_bus *bus;
	TAILQ_HEAD(, display_object) objects;
};

static void check_added(const char *path, int r)
{
	if (r < 0)
		log_error("D-Bus: cannot serve %s: %s", path, strerror(-r));
}

static struct display_object *add_object(struct dbus_server *server, struct display *display)
{
	struct display_object *object = xcalloc(1, sizeof(*object));

	object->display = display;
	object->store = displays_store(server->displays);
	object->timers = loop_timers(displays_loop(server->displays));
	object->connection = server->connection;
	object->bus = server->bus;
	object->path = xasprintf(BUS_DISPLAY_PATH "%s", display->config->name);
	object->signals = signals_new(object);
	object->pending_calls = pending_calls_new(object);
	TAILQ_INSERT_TAIL(&server->objects, object, link);
	check_added(object->path,
		    sd_bus_add_object_vtable(server->bus, &object->slot, object->path,
					     BUS_DISPLAY_INTERFACE, display_vtable, object));
	return object;
}

static void remove_object(struct dbus_server *server, struct display_object *object)
{
	TAILQ_REMOVE(&server->objects, object, link);
	signals_flush(object->signals);
	pending_calls_free(object->pending_calls);
	signals_free(object->signals);
	sd_bus_slot_unref(object->slot);
	free(object->path);
	free(object);
}

static void on_display_added(struct displays_observer *observer, struct display *display)
{
	struct dbus_server *server = CONTAINER_OF(observer, struct dbus_server, observer);

	sd_bus_emit_object_added(server->bus, add_object(server, display)->path);
	bus_connection_sent(server->connection);
}

static void on_display_removing(struct displays_observer *observer, struct display *display,
				bool returning UNUSED)
{
	struct dbus_server *server = CONTAINER_OF(observer, struct dbus_server, observer);
	struct display_object *object = TAILQ_FIRST(&server->objects);

	while (object->display != display)
		object = TAILQ_NEXT(object, link);
	signals_flush(object->signals);
	sd_bus_emit_object_removed(server->bus, object->path);
	remove_object(server, object);
}

static void on_opened(void *context, sd_bus *bus)
{
	struct dbus_server *server = context;

	server->bus = bus;
	check_added(BUS_ROOT_PATH, sd_bus_add_object_manager(bus, NULL, BUS_ROOT_PATH));
	for (size_t i = 0; i < displays_count(server->displays); i++)
		add_object(server, displays_at(server->displays, i));
	displays_observe(server->displays, &server->observer);
}

static void on_closing(void *context)
{
	struct dbus_server *server = context;
	struct display_object *next;

	displays_unobserve(server->displays, &server->observer);
	for (struct display_object *object = TAILQ_FIRST(&server->objects); object; object = next) {
		next = TAILQ_NEXT(object, link);
		remove_object(server, object);
	}
	server->bus = NULL;
}

/* The first display goes to the back, so that a busy one starves none. */
static void on_drained(void *context)
{
	struct dbus_server *server = context;
	struct display_object *first = TAILQ_FIRST(&server->objects);
	struct display_object *object;

	if (!first)
		return;
	TAILQ_FOREACH(object, &server->objects, link)
		signals_flush(object->signals);
	TAILQ_REMOVE(&server->objects, first, link);
	TAILQ_INSERT_TAIL(&server->objects, first, link);
}

struct dbus_server *dbus_server_new(struct displays *displays, enum dbus_choice bus)
{
	static const struct bus_connection_events events = { on_opened, on_closing, on_drained };
	struct dbus_server *server = xcalloc(1, sizeof(*server));

	server->displays = displays;
	server->observer.added = on_display_added;
	server->observer.removing = on_display_removing;
	TAILQ_INIT(&server->objects);
	server->connection = bus_connection_new(displays_loop(displays), bus, &events, server);
	return server;
}

bool dbus_server_leave(struct dbus_server *server, void (*left)(void *context), void *context)
{
	bool draining = bus_connection_leave(server->connection, left, context);

	free(server);
	return draining;
}
