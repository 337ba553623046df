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

struct item_state {
	struct letter letter;
	struct mirror *mirror;
	const struct item *item;
	char *topic; /* NULL for an item without a value */
};

struct mirror {
	struct mirror_host *host;
	struct outbox *outbox;
	struct display *display;
	char *root;
	struct screen_observer observer;
	struct letter letters[SUBJECT_COUNT];
	struct item_state *items;
	size_t item_count;
	struct announcer announcer;
	struct store_waiter layout_saved;
	struct timer info_timer;
	struct ratelimit errors;
	bool signed_off;
};

static void post(struct mirror *mirror, enum subject subject)
{
	outbox_post(mirror->outbox, &mirror->letters[subject]);
}

static char *subject_topic(const struct mirror *mirror, enum subject subject)
{
	return xasprintf("%s/%s", mirror->root, subject_paths[subject]);
}

static void retain(struct mirror *mirror, enum subject subject, const char *text)
{
	AUTO_FREE char *topic = subject_topic(mirror, subject);

	mqtt_client_retain(mirror->outbox->client, topic, text);
}

static void retain_json(struct mirror *mirror, enum subject subject, const json_t *json)
{
	AUTO_FREE char *text = json_dumps(json, JSON_PLAIN);

	retain(mirror, subject, text ? text : "");
}

/* A negative number stands for none, and clears the topic. */
static void retain_number(struct mirror *mirror, enum subject subject, int number)
{
	char text[12] = "";

	if (number >= 0)
		snprintf(text, sizeof(text), "%d", number);
	retain(mirror, subject, text);
}

static void write_announcement(void *context)
{
	struct mirror *mirror = context;
	json_auto_t *topics = json_object();

	for (enum subject subject = SUBJECT_INFO; subject < SUBJECT_COUNT; subject++) {
		AUTO_FREE char *topic = subject_topic(mirror, subject);

		json_object_set_new(topics, topic, json_true());
	}
	for (size_t i = 0; i < mirror->item_count; i++) {
		if (mirror->items[i].topic)
			json_object_set_new(topics, mirror->items[i].topic, json_true());
	}
	announcer_write(&mirror->announcer, topics);
}

static void write_info(void *context)
{
	struct mirror *mirror = context;
	json_auto_t *info = display_describe(mirror->display);

	json_object_set_new(info, "bridge", json_string(mirror->host->bridge_status));
	retain_json(mirror, SUBJECT_INFO, info);
	timer_start(&mirror->info_timer, INFO_INTERVAL);
}

static void write_layout(void *context)
{
	struct mirror *mirror = context;
	bool being_saved = mirror->layout_saved.snapshot != 0;

	if (!being_saved)
		retain_json(mirror, SUBJECT_LAYOUT, screen_layout(mirror->display->screen)->json);
}

static void write_page(void *context)
{
	struct mirror *mirror = context;
	const struct page *page = screen_page(mirror->display->screen);

	retain(mirror, SUBJECT_PAGE, page ? page->name : "");
}

static void write_backlight(void *context)
{
	struct mirror *mirror = context;

	retain_number(mirror, SUBJECT_BACKLIGHT, screen_backlight(mirror->display->screen));
}

static void write_background(void *context)
{
	struct mirror *mirror = context;

	retain_number(mirror, SUBJECT_BACKGROUND, screen_background(mirror->display->screen));
}

static void write_status(void *context)
{
	struct mirror *mirror = context;
	bool online = !mirror->signed_off && screen_is_online(mirror->display->screen);

	retain(mirror, SUBJECT_STATUS, online ? MQTT_ONLINE : MQTT_OFFLINE);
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
	struct item_state *state = context;
	const struct value *value = screen_value(state->mirror->display->screen, state->item);

	mqtt_client_retain(state->mirror->outbox->client, state->topic, value_print(value).text);
}

static void post_item(struct mirror *mirror, size_t index)
{
	if (mirror->items[index].topic)
		outbox_post(mirror->outbox, &mirror->items[index].letter);
}

static void post_items(struct mirror *mirror)
{
	for (size_t i = 0; i < mirror->item_count; i++)
		post_item(mirror, i);
}

static void take_items(struct mirror *mirror)
{
	const struct layout *layout = screen_layout(mirror->display->screen);

	mirror->item_count = layout->item_count;
	mirror->items = xcalloc(layout->item_count, sizeof(*mirror->items));
	for (size_t i = 0; i < layout->item_count; i++) {
		struct item_state *state = &mirror->items[i];
		const struct item *item = &layout->items[i];

		state->letter = (struct letter){ .write = write_item, .context = state };
		state->mirror = mirror;
		state->item = item;
		if (item->type->holds != HOLDS_NOTHING)
			state->topic = xasprintf("%s/item/%s/state", mirror->root, item->name);
	}
}

static void drop_items(struct mirror *mirror)
{
	for (size_t i = 0; i < mirror->item_count; i++) {
		outbox_cancel(mirror->outbox, &mirror->items[i].letter);
		free(mirror->items[i].topic);
	}
	free(mirror->items);
}

static void on_layout_saved(struct store_waiter *waiter, const struct error *error)
{
	struct mirror *mirror = CONTAINER_OF(waiter, struct mirror, layout_saved);

	if (error) {
		AUTO_FREE char *topic = xasprintf("%s/layout/set", mirror->root);
		struct error unsaved = *error;

		error_prefix(&unsaved, "the layout is in use, but was not saved");
		mirror_report(mirror, topic, &unsaved);
	}
	post(mirror, SUBJECT_LAYOUT);
}

static void follow_layout(struct mirror *mirror)
{
	drop_items(mirror);
	take_items(mirror);
	mirror->host->layout_changed(mirror->host, mirror);
	post(mirror, SUBJECT_ANNOUNCEMENT);
	post(mirror, SUBJECT_PAGE);
	post(mirror, SUBJECT_BACKGROUND);
	post_items(mirror);
	store_cancel(mirror->outbox->store, &mirror->layout_saved);
	store_await(mirror->outbox->store, &mirror->layout_saved);
}

static void send_now(struct mirror *mirror, const char *topic, const char *text, bool retained)
{
	store_flush(mirror->outbox->store);
	if (!mqtt_client_send_now(mirror->outbox->client, topic, text, retained))
		log_debug("MQTT: dropped a message for %s: the broker is away", topic);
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

static void send_touch(struct mirror *mirror, const struct screen_event *event)
{
	const struct item *item = event->item;
	AUTO_FREE char *topic = xasprintf("%s/item/%s/event", mirror->root, item->name);
	AUTO_FREE char *text = describe_touch(event);

	/* Whoever reacts to the event should find the state that goes with it. */
	mqtt_client_bundle(mirror->outbox->client, true);
	outbox_expedite(mirror->outbox, &mirror->items[item->index].letter);
	send_now(mirror, topic, text, false);
	mqtt_client_bundle(mirror->outbox->client, false);
}

static void on_screen_event(struct screen_observer *observer, const struct screen_event *event)
{
	struct mirror *mirror = CONTAINER_OF(observer, struct mirror, observer);

	switch (event->kind) {
	case SCREEN_VALUE:
		post_item(mirror, event->item->index);
		break;
	case SCREEN_PAGE:
		post(mirror, SUBJECT_PAGE);
		post(mirror, SUBJECT_BACKGROUND);
		break;
	case SCREEN_BACKLIGHT:
		post(mirror, SUBJECT_BACKLIGHT);
		break;
	case SCREEN_BACKGROUND:
		post(mirror, SUBJECT_BACKGROUND);
		break;
	case SCREEN_LAYOUT:
		follow_layout(mirror);
		break;
	case SCREEN_ONLINE:
		post(mirror, SUBJECT_INFO);
		post(mirror, SUBJECT_STATUS);
		break;
	case SCREEN_TOUCH:
		send_touch(mirror, event);
		break;
	case SCREEN_PUBLISH:
		send_now(mirror, event->topic, event->payload, event->retain);
		break;
	default:
		break;
	}
}

static void on_info_due(void *context)
{
	post(context, SUBJECT_INFO);
}

struct mirror *mirror_new(struct mirror_host *host, struct display *display)
{
	struct mirror *mirror = xcalloc(1, sizeof(*mirror));

	*mirror = (struct mirror){
		.host = host,
		.outbox = host->outbox,
		.display = display,
		.root = xasprintf("%s/%s", host->config->base_topic, display->config->name),
		.observer.notify = on_screen_event,
		.layout_saved.durable = on_layout_saved,
		.errors = { .interval = SECONDS(1), .burst = ERRORS_PER_SECOND },
	};
	for (size_t i = 0; i < SUBJECT_COUNT; i++)
		mirror->letters[i] =
			(struct letter){ .write = subject_writers[i], .context = mirror };
	take_items(mirror);
	announcer_init(&mirror->announcer, host, display, &mirror->letters[SUBJECT_ANNOUNCEMENT]);
	timer_init(&mirror->info_timer, host->timers, on_info_due, mirror);
	screen_observe(display->screen, &mirror->observer);
	return mirror;
}

void mirror_free(struct mirror *mirror)
{
	screen_unobserve(mirror->display->screen, &mirror->observer);
	store_cancel(mirror->outbox->store, &mirror->layout_saved);
	timer_stop(&mirror->info_timer);
	announcer_release(&mirror->announcer);
	for (size_t i = 0; i < SUBJECT_COUNT; i++)
		outbox_cancel(mirror->outbox, &mirror->letters[i]);
	drop_items(mirror);
	free(mirror->root);
	free(mirror);
}

struct display *mirror_display(const struct mirror *mirror)
{
	return mirror->display;
}

const char *mirror_root(const struct mirror *mirror)
{
	return mirror->root;
}

void mirror_publish_all(struct mirror *mirror)
{
	for (enum subject subject = 0; subject < SUBJECT_STATUS; subject++)
		post(mirror, subject);
	post_items(mirror);
	post(mirror, SUBJECT_STATUS);
}

void mirror_sign_off(struct mirror *mirror)
{
	mirror->signed_off = true;
	outbox_cancel(mirror->outbox, &mirror->letters[SUBJECT_STATUS]);
	write_status(mirror);
}

void mirror_report(struct mirror *mirror, const char *topic, const struct error *error)
{
	char culprit[MAX_TOPIC_BYTES + 1];

	if (!ratelimit_allow(&mirror->errors, timers_now(mirror->host->timers)))
		return;
	utf8_copy_printable(culprit, sizeof(culprit), topic);
	log_warning("MQTT: %s: %s", culprit, error->text);

	json_auto_t *json = json_pack("{ss ss}", "topic", culprit, "error", error->text);

	if (mirror->errors.suppressed > 0)
		json_object_set_new(json, "suppressed", json_integer(mirror->errors.suppressed));
	mirror->errors.suppressed = 0;

	AUTO_FREE char *error_topic = xasprintf("%s/error", mirror->root);
	AUTO_FREE char *text = json_dumps(json, JSON_PLAIN);

	mqtt_client_send_now(mirror->outbox->client, error_topic, text, false);
}

void mirror_confirmed(struct mirror *mirror)
{
	announcer_confirmed(&mirror->announcer);
}

void mirror_disconnected(struct mirror *mirror)
{
	announcer_disconnected(&mirror->announcer);
}
