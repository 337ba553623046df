/* sd_bus_track does nearly this, but makes a call that waits for the bus. */
#include "daemon/dbus/gallery_lease.h"

#include <string.h>

#include "host/dbus/names.h"
#include "screen/gallery.h"

#define CLIENT_LEFT "its client has left the bus"

struct gallery_lease {
	struct display_object *object;
	char *client; /* its unique name */
	sd_bus_slot *match;
	sd_bus_slot *query;
	struct timer ended; /* an observer may not change the screen's list of observers */
	struct screen_observer observer;
};

static bool is_held_by(const struct gallery_lease *lease, sd_bus_message *call)
{
	return lease && strcmp(lease->client, sd_bus_message_get_sender(call)) == 0;
}

static void lease_free(struct gallery_lease *lease)
{
	lease->object->gallery_lease = NULL;
	screen_unobserve(lease->object->display->screen, &lease->observer);
	timer_stop(&lease->ended);
	sd_bus_slot_unref(lease->match);
	sd_bus_slot_unref(lease->query);
	free(lease->client);
	free(lease);
}

void gallery_lease_end(struct display_object *object, const char *reason)
{
	if (!object->gallery_lease)
		return;
	lease_free(object->gallery_lease);
	screen_end_gallery(object->display->screen);
	sd_bus_emit_signal(object->bus, object->path, BUS_DISPLAY_INTERFACE, "GalleryEnded", "s",
			   reason);
	bus_connection_sent(object->connection);
}

static void on_ended_by_itself(void *context)
{
	struct display_object *object = context;
	AUTO_FREE char *forgotten = xasprintf("no page was turned for %d minutes", GALLERY_MINUTES);

	gallery_lease_end(object, screen_is_online(object->display->screen) ? forgotten
									    : BUS_GALLERY_OFFLINE);
}

static void on_object_removed(void *object)
{
	gallery_lease_end(object, "the daemon was reloaded or stopped");
}

static void on_screen_event(struct screen_observer *observer,
			    const struct screen_event *event UNUSED)
{
	struct gallery_lease *lease = CONTAINER_OF(observer, struct gallery_lease, observer);

	if (!screen_gallery(lease->object->display->screen))
		timer_soon(&lease->ended);
}

/* A unique name changes its owner only by going. The bus alone can send under its own name. */
static int on_owner_changed(sd_bus_message *signal, void *object, sd_bus_error *unused UNUSED)
{
	if (strcmp(sd_bus_message_get_sender(signal), BUS_DRIVER) == 0)
		gallery_lease_end(object, CLIENT_LEFT);
	return 0;
}

static int on_owner_reply(sd_bus_message *reply, void *object, sd_bus_error *unused UNUSED)
{
	if (sd_bus_message_is_method_error(reply, NULL))
		gallery_lease_end(object, CLIENT_LEFT);
	return 0;
}

/* The client may have gone before the bus has our match, so we also ask. */
static void watch_client(struct gallery_lease *lease)
{
	struct display_object *object = lease->object;
	AUTO_FREE char *match = xasprintf(BUS_OWNER_MATCH("%s"), lease->client);

	sd_bus_add_match_async(object->bus, &lease->match, match, on_owner_changed, NULL, object);
	sd_bus_call_method_async(object->bus, &lease->query, BUS_DRIVER, BUS_DRIVER_PATH,
				 BUS_DRIVER, "GetNameOwner", on_owner_reply, object, "s",
				 lease->client);
}

bool gallery_lease_is_free(const struct display_object *object, sd_bus_message *call,
			   struct error *error)
{
	return !object->gallery_lease || is_held_by(object->gallery_lease, call) ||
	       error_set(error, ERROR_BUSY, "another program is showing a gallery on %s",
			 object->display->config->name);
}

void gallery_lease_grant(struct display_object *object, sd_bus_message *call)
{
	struct gallery_lease *lease = xcalloc(1, sizeof(*lease));

	if (object->gallery_lease)
		lease_free(object->gallery_lease);
	object->gallery_lease = lease;
	lease->object = object;
	lease->client = xstrdup(sd_bus_message_get_sender(call));
	lease->observer.notify = on_screen_event;
	screen_observe(object->display->screen, &lease->observer);
	timer_init(&lease->ended, object->timers, on_ended_by_itself, object);
	/* The slot goes with the object, while the screen is still there. */
	sd_bus_slot_set_destroy_callback(object->slot, on_object_removed);
	watch_client(lease);
}

bool gallery_lease_is_held(const struct display_object *object, sd_bus_message *call,
			   struct error *error)
{
	const struct screen *screen = object->display->screen;

	return (is_held_by(object->gallery_lease, call) && screen_gallery(screen)) ||
	       error_set(error, screen_is_online(screen) ? ERROR_FAILED : ERROR_OFFLINE,
			 "the gallery on %s has ended, or was not started by this program",
			 object->display->config->name);
}
