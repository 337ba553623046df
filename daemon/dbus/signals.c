#include "daemon/dbus/signals.h"

#include <string.h>

#include "daemon/dbus/values.h"
#include "host/dbus/names.h"
#include "host/dbus/variant.h"
#include "screen/alarms.h"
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

/* What is yet to be told of an item. */
enum mark {
	MARK_VALUE = 1 << 0,
	MARK_READING = 1 << 1,
};

struct signals {
	struct display_object *object;
	struct screen *screen;
	struct screen_observer observer;
	struct timer timer;
	unsigned int events; /* EVENT_BIT()s, not yet told */
	int background;	     /* as last marked; it can change along with the page */
	uint8_t *marks;	     /* by item */
	bool *pressed;	     /* by item: the bus was sent a press, and is owed the release */
	size_t mark_count;   /* of items */
	size_t next_item;    /* items take turns, so that a busy one starves none */
	json_t *alarms;	     /* by name, the states that are yet to be told */
	json_int_t dropped_touches;
};

static void check_sent(const struct signals *signals, int r)
{
	if (r < 0)
		log_debug("D-Bus: no signal from %s: %s", signals->object->path, strerror(-r));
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

static int send_reading(const struct display_object *object, const struct item *item)
{
	AUTO_MESSAGE *message = NULL;
	json_auto_t *reading = bus_reading(object->display->screen, item);
	int r = sd_bus_message_new_signal(object->bus, &message, object->path,
					  BUS_DISPLAY_INTERFACE, "ReadingChanged");

	if (r >= 0)
		r = sd_bus_message_append(message, "s", item->name);
	if (r >= 0)
		r = variant_append_all(message, reading);
	return r < 0 ? r : sd_bus_send(object->bus, message, NULL);
}

static void send_properties(struct signals *signals)
{
	const struct display_object *object = signals->object;
	const char *names[ARRAY_SIZE(properties) + 1] = { 0 };
	size_t count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(properties); i++) {
		if (signals->events & EVENT_BIT(properties[i].kind))
			names[count++] = properties[i].name;
	}
	check_sent(signals,
		   sd_bus_emit_properties_changed_strv(object->bus, object->path,
						       BUS_DISPLAY_INTERFACE, (char **)names));
	if (signals->events & EVENT_BIT(SCREEN_LAYOUT))
		check_sent(signals, sd_bus_emit_signal(object->bus, object->path,
						       BUS_DISPLAY_INTERFACE, "LayoutChanged", ""));
	signals->events = 0;
}

static void send_value(struct signals *signals, size_t index)
{
	const struct item *item = &screen_layout(signals->screen)->items[index];
	unsigned int marks = signals->marks[index];

	signals->marks[index] = 0;
	signals->mark_count--;
	if (marks & MARK_VALUE)
		check_sent(signals, send_item_signal(signals->object, item, NULL,
						     screen_value(signals->screen, item)));
	if ((marks & MARK_READING) && item_has_reading(item))
		check_sent(signals, send_reading(signals->object, item));
}

static void send_next_value(struct signals *signals)
{
	const struct layout *layout = screen_layout(signals->screen);
	size_t index = signals->next_item % layout->item_count;

	while (!signals->marks[index])
		index = index + 1 < layout->item_count ? index + 1 : 0;
	send_value(signals, index);
	signals->next_item = signals->mark_count > 0 ? index + 1 : 0;
}

static void send_next_alarm(struct signals *signals)
{
	const struct display_object *object = signals->object;
	void *first = json_object_iter(signals->alarms);

	check_sent(signals, sd_bus_emit_signal(object->bus, object->path, BUS_DISPLAY_INTERFACE,
					       "AlarmChanged", "ss", json_object_iter_key(first),
					       json_string_value(json_object_iter_value(first))));
	json_object_del(signals->alarms, json_object_iter_key(first));
}

void signals_flush(struct signals *signals)
{
	struct bus_connection *connection = signals->object->connection;

	timer_stop(&signals->timer);
	store_flush(signals->object->store);
	if (signals->events != 0 && bus_connection_has_room(connection, 0))
		send_properties(signals);
	while (json_object_size(signals->alarms) > 0 && bus_connection_has_room(connection, 0))
		send_next_alarm(signals);
	while (signals->mark_count > 0 && bus_connection_has_room(connection, 0))
		send_next_value(signals);
	bus_connection_sent(connection);
}

static void on_timer(void *context)
{
	signals_flush(context);
}

static void send_touch(struct signals *signals, const struct screen_event *event)
{
	const struct display_object *object = signals->object;
	bool *pressed = &signals->pressed[event->item->index];
	bool ends_press = event->touch == TOUCH_RELEASE && *pressed;

	signals_flush(signals);
	if (!ends_press && !bus_connection_has_room(object->connection, TOUCH_BACKLOG)) {
		signals->dropped_touches++;
		return;
	}
	/* Under a backlog the value may still be waiting, and its item may be about to go. */
	if (ends_press && signals->marks[event->item->index])
		send_value(signals, event->item->index);
	if (event->touch == TOUCH_PRESS || ends_press)
		*pressed = !ends_press;
	check_sent(signals, send_item_signal(object, event->item, touch_kind_name(event->touch),
					     event->value));
	if (event->touch == TOUCH_RELEASE && event->press_end == PRESS_TAP &&
	    bus_connection_has_room(object->connection, TOUCH_BACKLOG))
		check_sent(signals,
			   sd_bus_emit_signal(object->bus, object->path, BUS_DISPLAY_INTERFACE,
					      "Tap", "s", event->item->name));
	bus_connection_sent(object->connection);
}

static void mark_item(struct signals *signals, const struct item *item, uint8_t marks)
{
	if (!item || item->type->holds == HOLDS_NOTHING)
		return;
	signals->mark_count += !signals->marks[item->index];
	signals->marks[item->index] |= marks;
}

static void carry_marks_over(struct signals *signals, const struct layout *previous)
{
	const struct layout *layout = screen_layout(signals->screen);
	AUTO_FREE uint8_t *old_marks = signals->marks;

	signals->marks = xcalloc(layout->item_count, sizeof(*signals->marks));
	signals->mark_count = 0;
	for (size_t i = 0; i < previous->item_count; i++) {
		if (old_marks[i])
			mark_item(signals, layout_find_public_item(layout, previous->items[i].name),
				  old_marks[i]);
	}
}

static void forget_presses(struct signals *signals)
{
	free(signals->pressed);
	signals->pressed = xcalloc(screen_layout(signals->screen)->item_count, sizeof(bool));
}

static void forget_removed_alarms(struct signals *signals)
{
	const char *name;
	json_t *state;
	void *next;

	json_object_foreach_safe(signals->alarms, next, name, state) {
		if (!layout_find_alarm(screen_layout(signals->screen), name))
			json_object_del(signals->alarms, name);
	}
}

static void mark_properties(struct signals *signals, unsigned int events)
{
	int background = screen_background(signals->screen);

	signals->events |= events;
	if (background != signals->background)
		signals->events |= EVENT_BIT(SCREEN_BACKGROUND);
	signals->background = background;
}

static void on_screen_event(struct screen_observer *observer, const struct screen_event *event)
{
	struct signals *signals = CONTAINER_OF(observer, struct signals, observer);

	switch (event->kind) {
	case SCREEN_TOUCH:
		send_touch(signals, event);
		return;
	case SCREEN_ALARM:
		/* At once, so that even an alarm of a moment is seen to have been active. */
		json_object_set_new(signals->alarms, event->alarm->name,
				    json_string(alarm_state_name(
					    screen_alarm_state(signals->screen, event->alarm))));
		signals_flush(signals);
		return;
	case SCREEN_VALUE:
		mark_item(signals, event->item, MARK_VALUE);
		break;
	case SCREEN_READING:
		mark_item(signals, event->item, MARK_READING);
		break;
	case SCREEN_LAYOUT:
		carry_marks_over(signals, event->previous);
		forget_presses(signals);
		forget_removed_alarms(signals);
		mark_properties(signals, EVENT_BIT(SCREEN_LAYOUT) | EVENT_BIT(SCREEN_PAGE));
		break;
	case SCREEN_ONLINE:
	case SCREEN_PAGE:
	case SCREEN_BACKLIGHT:
	case SCREEN_BACKGROUND:
		mark_properties(signals, EVENT_BIT(event->kind));
		break;
	default:
		return;
	}
	timer_soon(&signals->timer);
}

struct signals *signals_new(struct display_object *object)
{
	struct signals *signals = xcalloc(1, sizeof(*signals));
	struct screen *screen = object->display->screen;

	signals->object = object;
	signals->screen = screen;
	signals->background = screen_background(screen);
	signals->marks = xcalloc(screen_layout(screen)->item_count, sizeof(*signals->marks));
	forget_presses(signals);
	signals->alarms = json_object();
	signals->observer.notify = on_screen_event;
	timer_init(&signals->timer, object->timers, on_timer, signals);
	screen_observe(screen, &signals->observer);
	return signals;
}

void signals_free(struct signals *signals)
{
	screen_unobserve(signals->screen, &signals->observer);
	timer_stop(&signals->timer);
	free(signals->marks);
	free(signals->pressed);
	json_decref(signals->alarms);
	free(signals);
}

json_int_t signals_dropped_touches(const struct signals *signals)
{
	return signals->dropped_touches;
}
