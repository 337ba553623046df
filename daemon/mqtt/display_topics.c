#include "daemon/mqtt/display_topics.h"

#include <stdio.h>
#include <string.h>

#include "daemon/mqtt/alarm_topics.h"
#include "daemon/mqtt/announcer.h"
#include "daemon/mqtt/item_topics.h"
#include "daemon/mqtt/session.h"
#include "layout/pins.h"
#include "screen/command.h"
#include "screen/entities.h"
#include "util/log.h"
#include "util/ratelimit.h"
#include "util/utf8.h"

#define INFO_INTERVAL SECONDS(60)
#define ERRORS_PER_SECOND 10
#define STALL_RETRY SECONDS(1)

/* In the order of publishing. The items and alarms come before the status. */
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

struct display_topics {
	struct topics_host *host;
	struct outbox *outbox;
	struct display *display;
	char *root;
	struct screen_observer observer;
	struct outbox_entry entries[SUBJECT_COUNT];
	struct item_topics *items;
	struct alarm_topics *alarms;
	struct announcer announcer;
	struct store_waiter layout_saved;
	struct timer info_timer;
	struct timer stall_retry;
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
	item_topics_list(topics->items, retained);
	alarm_topics_list(topics->alarms, retained);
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
	json_auto_t *layout = pins_hide(screen_layout(topics->display->screen)->json);

	if (!being_saved)
		retain_json(topics, SUBJECT_LAYOUT, layout);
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

static void add_layout_topics(struct display_topics *topics)
{
	topics->items = item_topics_new(topics->outbox, topics->display->screen, topics->root);
	topics->alarms = alarm_topics_new(topics->outbox, topics->display->screen, topics->root);
}

static void post_layout_topics(struct display_topics *topics)
{
	item_topics_post_all(topics->items);
	alarm_topics_post_all(topics->alarms);
}

static void free_layout_topics(struct display_topics *topics)
{
	item_topics_free(topics->items);
	alarm_topics_free(topics->alarms);
}

static void follow_layout(struct display_topics *topics)
{
	free_layout_topics(topics);
	add_layout_topics(topics);
	topics->host->layout_changed(topics->host, topics);
	post(topics, SUBJECT_ANNOUNCEMENT);
	post(topics, SUBJECT_PAGE);
	post(topics, SUBJECT_BACKGROUND);
	post_layout_topics(topics);
	store_cancel(topics->outbox->store, &topics->layout_saved);
	store_await(topics->outbox->store, &topics->layout_saved);
}

static void send_error(struct display_topics *topics, const char *topic, const char *cause)
{
	json_auto_t *json = json_pack("{ss ss}", "topic", topic, "error", cause);

	if (topics->errors.suppressed > 0)
		json_object_set_new(json, "suppressed", json_integer(topics->errors.suppressed));
	topics->errors.suppressed = 0;

	AUTO_FREE char *error_topic = xasprintf("%s/error", topics->root);
	AUTO_FREE char *text = json_dumps(json, JSON_PLAIN);

	mqtt_client_send_now(topics->outbox->client, error_topic, text, false);
}

/* A broker that has stalled may recover with no new connection, and a rule waits for that. */
static void on_stall_retry(void *context)
{
	struct display_topics *topics = context;

	screen_retry_rules(topics->display->screen);
}

static void follow_action(struct display_topics *topics, const struct screen_event *event)
{
	item_topics_follow(topics->items, event);
	if (*event->dropped && mqtt_client_is_connected(topics->outbox->client) &&
	    !timer_is_running(&topics->stall_retry))
		timer_start(&topics->stall_retry, STALL_RETRY);
}

static void on_screen_event(struct screen_observer *observer, const struct screen_event *event)
{
	struct display_topics *topics = CONTAINER_OF(observer, struct display_topics, observer);

	switch (event->kind) {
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
	case SCREEN_ALARM:
		alarm_topics_follow(topics->alarms, event->alarm);
		break;
	case SCREEN_RULE_CUT_OFF:
		if (ratelimit_allow(&topics->errors, timers_now(topics->host->timers)))
			send_error(topics, topics->root, event->payload);
		break;
	case SCREEN_PUBLISH:
		follow_action(topics, event);
		break;
	default:
		item_topics_follow(topics->items, event);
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
	add_layout_topics(topics);
	announcer_init(&topics->announcer, host, display, &topics->entries[SUBJECT_ANNOUNCEMENT]);
	timer_init(&topics->info_timer, host->timers, on_info_due, topics);
	timer_init(&topics->stall_retry, host->timers, on_stall_retry, topics);
	screen_observe(display->screen, &topics->observer);
	return topics;
}

void display_topics_free(struct display_topics *topics)
{
	screen_unobserve(topics->display->screen, &topics->observer);
	screen_forget_entity_states(topics->display->screen);
	store_cancel(topics->outbox->store, &topics->layout_saved);
	timer_stop(&topics->info_timer);
	timer_stop(&topics->stall_retry);
	announcer_release(&topics->announcer);
	for (size_t i = 0; i < SUBJECT_COUNT; i++)
		outbox_cancel(topics->outbox, &topics->entries[i]);
	free_layout_topics(topics);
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
	post_layout_topics(topics);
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
	send_error(topics, culprit, error->text);
}

void display_topics_confirmed(struct display_topics *topics)
{
	announcer_confirmed(&topics->announcer);
}

void display_topics_disconnected(struct display_topics *topics)
{
	announcer_disconnected(&topics->announcer);
	timer_stop(&topics->stall_retry);
	screen_forget_entity_states(topics->display->screen);
}
