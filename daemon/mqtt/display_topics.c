#include "daemon/mqtt/display_topics.h"

#include <stdio.h>
#include <string.h>

#include "daemon/mqtt/announcer.h"
#include "daemon/mqtt/session.h"
#include "util/log.h"
#include "util/ratelimit.h"
#include "util/utf8.h"

#define INFO_INTERVAL SECONDS(60)
#define ERRORS_PER_SECOND 10

/* In the order of publishing. The items come before the status. */
enum subject {
	SUBJECT_ANNOUNCEMENT,
	SUBJECT_INFO,
	SUBJECT_LAYOUT,
	SUBJECT_PAGE,
	SUBJECT_BACKLIGHT,
	SUBJECT_BACKGROUND,
	SUBJECT_STATUS,
	SUBJECT_COUNT,
};

static const char *const subject_paths[SUBJECT_COUNT] = {
	[SUBJECT_INFO] = "info",
	[SUBJECT_LAYOUT] = "layout/state",
	[SUBJECT_PAGE] = "page/state",
	[SUBJECT_BACKLIGHT] = "backlight/state",
	[SUBJECT_BACKGROUND] = "background/state",
	[SUBJECT_STATUS] = "status",
};

/*
 * A broker that has stalled still acts on a press that it was sent, once it recovers. So the
 * release follows on the same connection, when other touches are dropped.
 */
enum press {
	PRESS_UNSENT,
	PRESS_SENT,
	PRESS_ENDED, /* it was sent, and the next press is a new one */
};

struct item_topic {
	struct outbox_entry entry;
	struct display_topics *topics;
	const struct item *item;
	char *topic; /* NULL for an item without a value */
	enum press press;
};

struct display_topics {
	struct topics_host *host;
	struct outbox *outbox;
	struct display *display;
	char *root;
	struct screen_observer observer;
	struct outbox_entry entries[SUBJECT_COUNT];
	struct item_topic *items;
	size_t item_count;
	struct announcer announcer;
	struct store_waiter layout_saved;
	struct timer info_timer;
	struct ratelimit errors;
	bool signed_off;
};

static void post(struct display_topics *topics, enum subject subject)
{
	outbox_post(topics->outbox, &topics->entries[subject]);
}

static char *subject_topic(const struct display_topics *topics, enum subject subject)
{
	return xasprintf("%s/%s", topics->root, subject_paths[subject]);
}

static void retain(struct display_topics *topics, enum subject subject, const char *text)
{
	AUTO_FREE char *topic = subject_topic(topics, subject);

	mqtt_client_retain(topics->outbox->client, topic, text);
}

static void retain_json(struct display_topics *topics, enum subject subject, const json_t *json)
{
	AUTO_FREE char *text = json_dumps(json, JSON_PLAIN);

	retain(topics, subject, text ? text : "");
}

/* A negative number stands for none, and clears the topic. */
static void retain_number(struct display_topics *topics, enum subject subject, int number)
{
	char text[12] = "";

	if (number >= 0)
		snprintf(text, sizeof(text), "%d", number);
	retain(topics, subject, text);
}

static void write_announcement(void *context)
{
	struct display_topics *topics = context;
	json_auto_t *retained = json_object();

	for (enum subject subject = SUBJECT_INFO; subject < SUBJECT_COUNT; subject++) {
		AUTO_FREE char *topic = subject_topic(topics, subject);

		json_object_set_new(retained, topic, json_true());
	}
	for (size_t i = 0; i < topics->item_count; i++) {
		if (topics->items[i].topic)
			json_object_set_new(retained, topics->items[i].topic, json_true());
	}
	announcer_write(&topics->announcer, retained);
}

static void write_info(void *context)
{
	struct display_topics *topics = context;
	json_auto_t *info = display_describe(topics->display);

	json_object_set_new(info, "bridge", json_string(topics->host->bridge_status));
	retain_json(topics, SUBJECT_INFO, info);
	timer_start(&topics->info_timer, INFO_INTERVAL);
}

static void write_layout(void *context)
{
	struct display_topics *topics = context;
	bool being_saved = topics->layout_saved.snapshot != 0;

	if (!being_saved)
		retain_json(topics, SUBJECT_LAYOUT, screen_layout(topics->display->screen)->json);
}

static void write_page(void *context)
{
	struct display_topics *topics = context;
	const struct page *page = screen_page(topics->display->screen);

	retain(topics, SUBJECT_PAGE, page ? page->name : "");
}

static void write_backlight(void *context)
{
	struct display_topics *topics = context;

	retain_number(topics, SUBJECT_BACKLIGHT, screen_backlight(topics->display->screen));
}

static void write_background(void *context)
{
	struct display_topics *topics = context;

	retain_number(topics, SUBJECT_BACKGROUND, screen_background(topics->display->screen));
}

static void write_status(void *context)
{
	struct display_topics *topics = context;
	bool online = !topics->signed_off && screen_is_online(topics->display->screen);

	retain(topics, SUBJECT_STATUS, online ? MQTT_ONLINE : MQTT_OFFLINE);
}

static void (*const subject_writers[SUBJECT_COUNT])(void *context) = {
	[SUBJECT_ANNOUNCEMENT] = write_announcement,
	[SUBJECT_INFO] = write_info,
	[SUBJECT_LAYOUT] = write_layout,
	[SUBJECT_PAGE] = write_page,
	[SUBJECT_BACKLIGHT] = write_backlight,
	[SUBJECT_BACKGROUND] = write_background,
	[SUBJECT_STATUS] = write_status,
};

static void write_item(void *context)
{
	struct item_topic *state = context;
	const struct value *value = screen_value(state->topics->display->screen, state->item);

	mqtt_client_retain(state->topics->outbox->client, state->topic, value_print(value).text);
}

static void post_item(struct display_topics *topics, size_t index)
{
	if (topics->items[index].topic)
		outbox_post(topics->outbox, &topics->items[index].entry);
}

static void post_items(struct display_topics *topics)
{
	for (size_t i = 0; i < topics->item_count; i++)
		post_item(topics, i);
}

static void take_items(struct display_topics *topics)
{
	const struct layout *layout = screen_layout(topics->display->screen);

	topics->item_count = layout->item_count;
	topics->items = xcalloc(layout->item_count, sizeof(*topics->items));
	for (size_t i = 0; i < layout->item_count; i++) {
		struct item_topic *state = &topics->items[i];
		const struct item *item = &layout->items[i];

		state->entry = (struct outbox_entry){ .write = write_item, .context = state };
		state->topics = topics;
		state->item = item;
		if (item->type->holds != HOLDS_NOTHING)
			state->topic = xasprintf("%s/item/%s/state", topics->root, item->name);
	}
}

static void drop_items(struct display_topics *topics)
{
	for (size_t i = 0; i < topics->item_count; i++) {
		outbox_cancel(topics->outbox, &topics->items[i].entry);
		free(topics->items[i].topic);
	}
	free(topics->items);
}

static void on_layout_saved(struct store_waiter *waiter, const struct error *error)
{
	struct display_topics *topics = CONTAINER_OF(waiter, struct display_topics, layout_saved);

	if (error) {
		AUTO_FREE char *topic = xasprintf("%s/layout/set", topics->root);
		struct error unsaved = *error;

		error_prefix(&unsaved, "the layout is in use, but was not saved");
		display_topics_report(topics, topic, &unsaved);
	}
	post(topics, SUBJECT_LAYOUT);
}

static void follow_layout(struct display_topics *topics)
{
	drop_items(topics);
	take_items(topics);
	topics->host->layout_changed(topics->host, topics);
	post(topics, SUBJECT_ANNOUNCEMENT);
	post(topics, SUBJECT_PAGE);
	post(topics, SUBJECT_BACKGROUND);
	post_items(topics);
	store_cancel(topics->outbox->store, &topics->layout_saved);
	store_await(topics->outbox->store, &topics->layout_saved);
}

static void note_press(struct item_topic *button, bool sent)
{
	if (sent)
		button->press = PRESS_SENT;
	else if (button->press == PRESS_ENDED)
		button->press = PRESS_UNSENT;
}

/* Returns true if the broker was sent the press that this ends. */
static bool note_release(struct item_topic *button)
{
	if (button->press == PRESS_UNSENT)
		return false;
	button->press = PRESS_ENDED;
	return true;
}

static bool send_message(struct display_topics *topics, const char *topic, const char *text,
			 bool retained, bool ends_press)
{
	struct mqtt_client *client = topics->outbox->client;

	store_flush(topics->outbox->store);
	if (ends_press ? mqtt_client_send(client, topic, text, retained)
		       : mqtt_client_send_now(client, topic, text, retained))
		return true;
	log_debug("MQTT: dropped a message for %s: the broker is away", topic);
	return false;
}

/* No part of it can need escaping, and jansson would take as long as all the rest of a touch. */
static char *describe_touch(const struct screen_event *event)
{
	const struct value *value = event->value;
	struct value_text number = value_print(value);
	const char *truth = value->kind == VALUE_BOOLEAN && value->on ? "true" : "false";
	struct timespec now;
	struct tm utc;
	char seconds[32];

	clock_gettime(CLOCK_REALTIME, &now);
	strftime(seconds, sizeof(seconds), "%Y-%m-%dT%H:%M:%S", gmtime_r(&now.tv_sec, &utc));
	return xasprintf(
		"{\"event_type\":\"%s\",\"value\":%s,\"page\":\"%s\",\"time\":\"%s.%03dZ\"}",
		touch_kind_name(event->touch), value->kind == VALUE_NUMBER ? number.text : truth,
		event->item->page->name, seconds, (int)(now.tv_nsec / 1000000));
}

static void send_touch(struct display_topics *topics, const struct screen_event *event)
{
	const struct item *item = event->item;
	struct item_topic *state = &topics->items[item->index];
	bool ends_press = event->touch == TOUCH_RELEASE && note_release(state);
	AUTO_FREE char *topic = xasprintf("%s/item/%s/event", topics->root, item->name);
	AUTO_FREE char *text = describe_touch(event);

	/* Whoever reacts to the event should find the state that goes with it. */
	mqtt_client_bundle(topics->outbox->client, true);
	if (ends_press)
		outbox_force(topics->outbox, &state->entry);
	else
		outbox_expedite(topics->outbox, &state->entry);

	bool sent = send_message(topics, topic, text, false, ends_press);

	mqtt_client_bundle(topics->outbox->client, false);
	if (event->touch == TOUCH_PRESS)
		note_press(state, sent);
}

static void send_action(struct display_topics *topics, const struct screen_event *event)
{
	const struct item *button = screen_releasing(topics->display->screen);
	bool ends_press = button && note_release(&topics->items[button->index]);

	if (!send_message(topics, event->topic, event->payload, event->retain, ends_press) &&
	    button)
		log_warning("%s: the broker was not sent the on_release of \"%s\", for %s",
			    topics->display->config->name, button->name, event->topic);
}

static void on_screen_event(struct screen_observer *observer, const struct screen_event *event)
{
	struct display_topics *topics = CONTAINER_OF(observer, struct display_topics, observer);

	switch (event->kind) {
	case SCREEN_VALUE:
		post_item(topics, event->item->index);
		break;
	case SCREEN_PAGE:
		post(topics, SUBJECT_PAGE);
		post(topics, SUBJECT_BACKGROUND);
		break;
	case SCREEN_BACKLIGHT:
		post(topics, SUBJECT_BACKLIGHT);
		break;
	case SCREEN_BACKGROUND:
		post(topics, SUBJECT_BACKGROUND);
		break;
	case SCREEN_LAYOUT:
		follow_layout(topics);
		break;
	case SCREEN_ONLINE:
		post(topics, SUBJECT_INFO);
		post(topics, SUBJECT_STATUS);
		break;
	case SCREEN_LEARNT:
		post(topics, SUBJECT_INFO);
		break;
	case SCREEN_TOUCH:
		send_touch(topics, event);
		break;
	case SCREEN_PUBLISH:
		send_action(topics, event);
		break;
	default:
		break;
	}
}

static void on_info_due(void *context)
{
	post(context, SUBJECT_INFO);
}

struct display_topics *display_topics_new(struct topics_host *host, struct display *display)
{
	struct display_topics *topics = xcalloc(1, sizeof(*topics));

	*topics = (struct display_topics){
		.host = host,
		.outbox = host->outbox,
		.display = display,
		.root = xasprintf("%s/%s", host->config->base_topic, display->config->name),
		.observer.notify = on_screen_event,
		.layout_saved.durable = on_layout_saved,
		.errors = { .interval = SECONDS(1), .burst = ERRORS_PER_SECOND },
	};
	for (size_t i = 0; i < SUBJECT_COUNT; i++)
		topics->entries[i] =
			(struct outbox_entry){ .write = subject_writers[i], .context = topics };
	take_items(topics);
	announcer_init(&topics->announcer, host, display, &topics->entries[SUBJECT_ANNOUNCEMENT]);
	timer_init(&topics->info_timer, host->timers, on_info_due, topics);
	screen_observe(display->screen, &topics->observer);
	return topics;
}

void display_topics_free(struct display_topics *topics)
{
	screen_unobserve(topics->display->screen, &topics->observer);
	store_cancel(topics->outbox->store, &topics->layout_saved);
	timer_stop(&topics->info_timer);
	announcer_release(&topics->announcer);
	for (size_t i = 0; i < SUBJECT_COUNT; i++)
		outbox_cancel(topics->outbox, &topics->entries[i]);
	drop_items(topics);
	free(topics->root);
	free(topics);
}

struct display *display_topics_display(const struct display_topics *topics)
{
	return topics->display;
}

const char *display_topics_root(const struct display_topics *topics)
{
	return topics->root;
}

void display_topics_publish_all(struct display_topics *topics)
{
	for (enum subject subject = 0; subject < SUBJECT_STATUS; subject++)
		post(topics, subject);
	post_items(topics);
	post(topics, SUBJECT_STATUS);
}

void display_topics_sign_off(struct display_topics *topics)
{
	topics->signed_off = true;
	outbox_cancel(topics->outbox, &topics->entries[SUBJECT_STATUS]);
	write_status(topics);
}

void display_topics_report(struct display_topics *topics, const char *topic,
			   const struct error *error)
{
	char culprit[MAX_TOPIC_BYTES + 1];

	if (!ratelimit_allow(&topics->errors, timers_now(topics->host->timers)))
		return;
	utf8_copy_printable(culprit, sizeof(culprit), topic);
	log_warning("MQTT: %s: %s", culprit, error->text);

	json_auto_t *json = json_pack("{ss ss}", "topic", culprit, "error", error->text);

	if (topics->errors.suppressed > 0)
		json_object_set_new(json, "suppressed", json_integer(topics->errors.suppressed));
	topics->errors.suppressed = 0;

	AUTO_FREE char *error_topic = xasprintf("%s/error", topics->root);
	AUTO_FREE char *text = json_dumps(json, JSON_PLAIN);

	mqtt_client_send_now(topics->outbox->client, error_topic, text, false);
}

void display_topics_confirmed(struct display_topics *topics)
{
	announcer_confirmed(&topics->announcer);
}

void display_topics_disconnected(struct display_topics *topics)
{
	announcer_disconnected(&topics->announcer);
}
