#include "daemon/dbus/pending_calls.h"

#include "daemon/dbus/signals.h"
#include "host/dbus/names.h"

#define MAX_WAITING_CALLS 64
/* Less than the 25 s after which most clients give up with no reason. */
#define WAIT_SECONDS 20

struct waiting_call {
	struct waiting_room *room;
	sd_bus_message *call;
	struct store_waiter disk;
	bool needs_disk;
	bool needs_panel;
	uint64_t revision;
	struct timer deadline;
	TAILQ_ENTRY(waiting_call) link;
};

struct waiting_room {
	struct display_object *object;
	struct screen_observer observer;
	TAILQ_HEAD(, waiting_call) calls;
	size_t count;
};

static void dismiss(struct waiting_call *waiting)
{
	struct waiting_room *room = waiting->room;

	bus_connection_sent(room->object->connection);
	store_cancel(room->object->store, &waiting->disk);
	timer_stop(&waiting->deadline);
	sd_bus_message_unref(waiting->call);
	TAILQ_REMOVE(&room->calls, waiting, link);
	room->count--;
	free(waiting);
}

static void fail(struct waiting_call *waiting, const char *error_name, const char *text)
{
	AUTO_FREE char *name = xasprintf(BUS_ERROR_PREFIX "%s", error_name);

	sd_bus_reply_method_errorf(waiting->call, name, "%s", text);
	dismiss(waiting);
}

static void review(struct waiting_call *waiting)
{
	const struct display_object *object = waiting->room->object;
	const struct screen *screen = object->display->screen;

	if (waiting->needs_panel && !screen_is_online(screen)) {
		AUTO_FREE char *text = xasprintf("%s is offline", object->display->config->name);

		fail(waiting, error_code_name(ERROR_OFFLINE), text);
		return;
	}
	if (waiting->needs_panel && screen_has_shown(screen, waiting->revision))
		waiting->needs_panel = false;
	if (!waiting->needs_panel && !waiting->needs_disk) {
		sd_bus_reply_method_return(waiting->call, "");
		dismiss(waiting);
	}
}

static void on_durable(struct store_waiter *waiter, const struct error *error)
{
	struct waiting_call *waiting = CONTAINER_OF(waiter, struct waiting_call, disk);

	waiting->needs_disk = false;
	if (!error) {
		review(waiting);
		return;
	}

	AUTO_FREE char *text = xasprintf("in effect, but not saved: %s", error->text);

	fail(waiting, error_code_name(ERROR_STORAGE), text);
}

static void on_deadline(void *context)
{
	struct waiting_call *waiting = context;
	AUTO_FREE char *text = xasprintf("the %s has not taken the changes after %d seconds",
					 waiting->needs_panel ? "panel" : "disk", WAIT_SECONDS);

	fail(waiting, "Timeout", text);
}

static void on_screen_event(struct screen_observer *observer, const struct screen_event *event)
{
	struct waiting_room *room = CONTAINER_OF(observer, struct waiting_room, observer);
	struct waiting_call *next;

	if (event->kind != SCREEN_SHOWN && event->kind != SCREEN_ONLINE)
		return;
	for (struct waiting_call *waiting = TAILQ_FIRST(&room->calls); waiting; waiting = next) {
		next = TAILQ_NEXT(waiting, link);
		review(waiting);
	}
}

struct waiting_room *waiting_room_new(struct display_object *object)
{
	struct waiting_room *room = xcalloc(1, sizeof(*room));

	room->object = object;
	room->observer.notify = on_screen_event;
	TAILQ_INIT(&room->calls);
	screen_observe(object->display->screen, &room->observer);
	return room;
}

void waiting_room_free(struct waiting_room *room)
{
	struct waiting_call *next;

	for (struct waiting_call *waiting = TAILQ_FIRST(&room->calls); waiting; waiting = next) {
		next = TAILQ_NEXT(waiting, link);
		fail(waiting, error_code_name(ERROR_OFFLINE),
		     "the display was stopped by a reload or a shutdown");
	}
	screen_unobserve(room->object->display->screen, &room->observer);
	free(room);
}

bool waiting_room_has_space(const struct waiting_room *room, struct error *error)
{
	return room->count < MAX_WAITING_CALLS ||
	       error_set(error, ERROR_BUSY, "%d calls are waiting already", MAX_WAITING_CALLS);
}

void waiting_room_add(struct waiting_room *room, sd_bus_message *call, enum wait_for goal)
{
	struct waiting_call *waiting = xcalloc(1, sizeof(*waiting));
	const struct display_object *object = room->object;

	waiting->room = room;
	waiting->call = sd_bus_message_ref(call);
	waiting->needs_disk = true;
	waiting->needs_panel = goal == WAIT_FOR_DISK_AND_PANEL;
	waiting->revision = screen_revision(object->display->screen);
	waiting->disk.durable = on_durable;
	timer_init(&waiting->deadline, object->timers, on_deadline, waiting);
	timer_start(&waiting->deadline, SECONDS(WAIT_SECONDS));
	TAILQ_INSERT_TAIL(&room->calls, waiting, link);
	room->count++;
	announcer_flush(object->announcer);
	store_await(object->store, &waiting->disk);
	review(waiting);
}
