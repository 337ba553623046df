#include "daemon/dbus/signals.h"

#include <string.h>

#include "daemon/dbus/values.h"
#include "host/dbus/names.h"
#include "host/dbus/variant.h"
#include "util/log.h"

/* Touches cannot be merged, so they may queue; but one that arrives late is worse than none. */
#define TOUCH_BACKLOG 8

/* The properties that can change, and the event that tells of it. */
static const struct {
	enum screen_event_kind kind;
	const char *name;
} properties[] = {
	{ SCREEN_ONLINE, "Online" },
	{ SCREEN_LAYOUT, "Pages" },
	{ SCREEN_PAGE, "Page" },
	{ SCREEN_BACKLIGHT, "Backlight" },
	{ SCREEN_BACKGROUND, "Background" },
};

#define EVENT_BIT(kind) (1U << (kind))

struct announcer {
	struct display_object *object;
	struct screen *screen;
	struct screen_observer observer;
	struct timer timer;
	unsigned int events; /* EVENT_BIT()s, not yet told */
	int background;	     /* as last marked; it can change along with the page */
	bool *marks;	     /* by item */
	size_t mark_count;
	size_t next_item; /* items take turns, so that a busy one starves none */
	json_int_t dropped_touches;
};

static void check_sent(const struct announcer *announcer, int r)
{
	if (r < 0)
		log_debug("D-Bus: no signal from %s: %s", announcer->object->path, strerror(-r));
}

/* Sends ValueChanged, or Touch if there is an `event`. */
static int send_item_signal(const struct display_object *object, const struct item *item,
			    const char *event, const struct value *value)
{
	AUTO_MESSAGE *message = NULL;
	json_auto_t *json = bus_value(value);
	int r = sd_bus_message_new_signal(object->bus, &message, object->path,
					  BUS_DISPLAY_INTERFACE, event ? "Touch" : "ValueChanged");

	if (r >= 0)
		r = sd_bus_message_append(message, event ? "ss" : "s", item->name, event);
	if (r >= 0)
		r = variant_append(message, json);
	return r < 0 ? r : sd_bus_send(object->bus, message, NULL);
}

static void send_properties(struct announcer *announcer)
{
	const struct display_object *object = announcer->object;
	const char *names[ARRAY_SIZE(properties) + 1] = { 0 };
	size_t count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(properties); i++) {
		if (announcer->events & EVENT_BIT(properties[i].kind))
			names[count++] = properties[i].name;
	}
	check_sent(announcer,
		   sd_bus_emit_properties_changed_strv(object->bus, object->path,
						       BUS_DISPLAY_INTERFACE, (char **)names));
	if (announcer->events & EVENT_BIT(SCREEN_LAYOUT))
		check_sent(announcer,
			   sd_bus_emit_signal(object->bus, object->path, BUS_DISPLAY_INTERFACE,
					      "LayoutChanged", ""));
	announcer->events = 0;
}

static void send_next_value(struct announcer *announcer)
{
	const struct layout *layout = screen_layout(announcer->screen);
	size_t index = announcer->next_item % layout->item_count;

	while (!announcer->marks[index])
		index = index + 1 < layout->item_count ? index + 1 : 0;
	announcer->marks[index] = false;
	announcer->mark_count--;
	announcer->next_item = announcer->mark_count > 0 ? index + 1 : 0;

	const struct item *item = &layout->items[index];

	check_sent(announcer, send_item_signal(announcer->object, item, NULL,
					       screen_value(announcer->screen, item)));
}

void announcer_flush(struct announcer *announcer)
{
	struct bus_connection *connection = announcer->object->connection;

	timer_stop(&announcer->timer);
	store_flush(announcer->object->store);
	if (announcer->events != 0 && bus_connection_has_room(connection, 0))
		send_properties(announcer);
	while (announcer->mark_count > 0 && bus_connection_has_room(connection, 0))
		send_next_value(announcer);
	bus_connection_sent(connection);
}

static void on_timer(void *context)
{
	announcer_flush(context);
}

static void send_touch(struct announcer *announcer, const struct screen_event *event)
{
	const struct display_object *object = announcer->object;

	announcer_flush(announcer);
	if (!bus_connection_has_room(object->connection, TOUCH_BACKLOG)) {
		announcer->dropped_touches++;
		return;
	}
	check_sent(announcer, send_item_signal(object, event->item, touch_kind_name(event->touch),
					       event->value));
	bus_connection_sent(object->connection);
}

static void mark_item(struct announcer *announcer, const struct item *item)
{
	if (!item || item->type->holds == HOLDS_NOTHING || announcer->marks[item->index])
		return;
	announcer->marks[item->index] = true;
	announcer->mark_count++;
}

static void carry_marks_over(struct announcer *announcer, const struct layout *previous)
{
	const struct layout *layout = screen_layout(announcer->screen);
	AUTO_FREE bool *old_marks = announcer->marks;

	announcer->marks = xcalloc(layout->item_count, sizeof(bool));
	announcer->mark_count = 0;
	for (size_t i = 0; i < previous->item_count; i++) {
		if (old_marks[i])
			mark_item(announcer, layout_find_item(layout, previous->items[i].name));
	}
}

static void mark_properties(struct announcer *announcer, unsigned int events)
{
	int background = screen_background(announcer->screen);

	announcer->events |= events;
	if (background != announcer->background)
		announcer->events |= EVENT_BIT(SCREEN_BACKGROUND);
	announcer->background = background;
}

static void on_screen_event(struct screen_observer *observer, const struct screen_event *event)
{
	struct announcer *announcer = CONTAINER_OF(observer, struct announcer, observer);

	switch (event->kind) {
	case SCREEN_TOUCH:
		send_touch(announcer, event);
		return;
	case SCREEN_VALUE:
		mark_item(announcer, event->item);
		break;
	case SCREEN_LAYOUT:
		carry_marks_over(announcer, event->previous);
		mark_properties(announcer, EVENT_BIT(SCREEN_LAYOUT) | EVENT_BIT(SCREEN_PAGE));
		break;
	case SCREEN_ONLINE:
	case SCREEN_PAGE:
	case SCREEN_BACKLIGHT:
	case SCREEN_BACKGROUND:
		mark_properties(announcer, EVENT_BIT(event->kind));
		break;
	default:
		return;
	}
	timer_soon(&announcer->timer);
}

struct announcer *announcer_new(struct display_object *object)
{
	struct announcer *announcer = xcalloc(1, sizeof(*announcer));
	struct screen *screen = object->display->screen;

	announcer->object = object;
	announcer->screen = screen;
	announcer->background = screen_background(screen);
	announcer->marks = xcalloc(screen_layout(screen)->item_count, sizeof(bool));
	announcer->observer.notify = on_screen_event;
	timer_init(&announcer->timer, object->timers, on_timer, announcer);
	screen_observe(screen, &announcer->observer);
	return announcer;
}

void announcer_free(struct announcer *announcer)
{
	screen_unobserve(announcer->screen, &announcer->observer);
	timer_stop(&announcer->timer);
	free(announcer->marks);
	free(announcer);
}

json_int_t announcer_dropped_touches(const struct announcer *announcer)
{
	return announcer->dropped_touches;
}
