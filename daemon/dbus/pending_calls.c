#include "daemon/dbus/pending_calls.h"

#include "daemon/dbus/signals.h"
#include "host/dbus/names.h"

#define MAX_WAITING_CALLS 64
/* Less than the 25 s after which most clients give up with no reason. */
#define WAIT_SECONDS 20

struct pending_call {
	struct pending_calls *pending;
	sd_bus_message *call;
	struct store_waiter disk;
	bool needs_disk;
	bool needs_panel;
	uint64_t revision;
	struct timer deadline;
	TAILQ_ENTRY(pending_call) link;
};

struct pending_calls {
	struct display_object *object;
	struct screen_observer observer;
	TAILQ_HEAD(, pending_call) calls;
	size_t count;
};

static void dismiss(struct pending_call *waiting)
{
	struct pending_calls *pending = waiting->pending;

	bus_connection_sent(pending->object->connection);
	store_cancel(pending->object->store, &waiting->disk);
	timer_stop(&waiting->deadline);
	sd_bus_message_unref(waiting->call);
	TAILQ_REMOVE(&pending->calls, waiting, link);
	pending->count--;
	free(waiting);
}

static void fail(struct pending_call *waiting, const char *error_name, const char *text)
{
	AUTO_FREE char *name = xasprintf(BUS_ERROR_PREFIX "%s", error_name);

	sd_bus_reply_method_errorf(waiting->call, name, "%s", text);
	dismiss(waiting);
}

static void review(struct pending_call *waiting)
{
	const struct display_object *object = waiting->pending->object;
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
	struct pending_call *waiting = CONTAINER_OF(waiter, struct pending_call, disk);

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
	struct pending_call *waiting = context;
	AUTO_FREE char *text = xasprintf("the %s has not taken the changes after %d seconds",
					 waiting->needs_panel ? "panel" : "disk", WAIT_SECONDS);

	fail(waiting, "Timeout", text);
}

static void on_screen_event(struct screen_observer *observer, const struct screen_event *event)
{
	struct pending_calls *pending = CONTAINER_OF(observer, struct pending_calls, observer);
	struct pending_call *next;

	if (event->kind != SCREEN_SHOWN && event->kind != SCREEN_ONLINE)
		return;
	for (struct pending_call *waiting = TAILQ_FIRST(&pending->calls); waiting; waiting = next) {
		next = TAILQ_NEXT(waiting, link);
		review(waiting);
	}
}

struct pending_calls *pending_calls_new(struct display_object *object)
{
	struct pending_calls *pending = xcalloc(1, sizeof(*pending));

	pending->object = object;
	pending->observer.notify = on_screen_event;
	TAILQ_INIT(&pending->calls);
	screen_observe(object->display->screen, &pending->observer);
	return pending;
}

void pending_calls_free(struct pending_calls *pending)
{
	struct pending_call *next;

	for (struct pending_call *waiting = TAILQ_FIRST(&pending->calls); waiting; waiting = next) {
		next = TAILQ_NEXT(waiting, link);
		fail(waiting, error_code_name(ERROR_OFFLINE),
		     "the display was stopped by a reload or a shutdown");
	}
	screen_unobserve(pending->object->display->screen, &pending->observer);
	free(pending);
}

bool pending_calls_has_space(const struct pending_calls *pending, struct error *error)
{
	return pending->count < MAX_WAITING_CALLS ||
	       error_set(error, ERROR_BUSY, "%d calls are waiting already", MAX_WAITING_CALLS);
}

void pending_calls_add(struct pending_calls *pending, sd_bus_message *call, enum wait_for goal)
{
	struct pending_call *waiting = xcalloc(1, sizeof(*waiting));
	const struct display_object *object = pending->object;

	waiting->pending = pending;
	waiting->call = sd_bus_message_ref(call);
	waiting->needs_disk = goal != WAIT_FOR_PANEL;
	waiting->needs_panel = goal != WAIT_FOR_DISK;
	waiting->revision = screen_revision(object->display->screen);
	waiting->disk.durable = on_durable;
	timer_init(&waiting->deadline, object->timers, on_deadline, waiting);
	timer_start(&waiting->deadline, SECONDS(WAIT_SECONDS));
	TAILQ_INSERT_TAIL(&pending->calls, waiting, link);
	pending->count++;
	signals_flush(object->signals);
	if (waiting->needs_disk)
		store_await(object->store, &waiting->disk);
	review(waiting);
}
