#include "daemon/mqtt/replays.h"

#include <string.h>

#include "util/log.h"

/* With more filters than this on one connection, the flag is believed. */
#define MAX_NAMES 8192
#define MAX_HELD 64
#define HOLD_TIME SECONDS(1)

struct held_message {
	struct mosquitto_message raw;
	bool expected; /* it came while a subscription to it was being served */
};

struct replays {
	void (*deliver)(void *context, const struct mqtt_message *message);
	void *context;
	/* These three count by name. */
	json_t *subscriptions;
	json_t *unserved;
	json_t *flagged;
	bool lost_count;
	bool flags_live; /* the broker has been caught at it */

	char *awaited; /* the topic that ends the holding, or NULL */
	struct timer hold_timer;
	struct held_message held[MAX_HELD];
	size_t held_count;
};

/* Returns the new count, or 0 if there is no room for another name. */
static json_int_t count(json_t *counts, const char *name)
{
	json_int_t before = json_integer_value(json_object_get(counts, name));

	if (before == 0 && json_object_size(counts) >= MAX_NAMES)
		return 0;
	json_object_set_new(counts, name, json_integer(before + 1));
	return before + 1;
}

static bool match_at_least(json_t *filters, const char *topic, json_int_t times)
{
	const char *filter;
	json_t *number;

	if (json_integer_value(json_object_get(filters, topic)) >= times)
		return true;
	json_object_foreach(filters, filter, number) {
		bool matches = false;

		mosquitto_topic_matches_sub(filter, topic, &matches);
		times -= matches ? json_integer_value(number) : 0;
	}
	return times <= 0;
}

static void take_evidence(struct replays *replays, const char *topic)
{
	if (replays->flags_live || replays->lost_count)
		return;

	json_int_t times = count(replays->flagged, topic);

	if (times < 2 || match_at_least(replays->subscriptions, topic, times))
		return;
	replays->flags_live = true;
	log_info("MQTT: the broker flags live messages as retained; allowing for that");
}

static void pass_on(struct replays *replays, const struct mosquitto_message *raw, bool expected)
{
	struct mqtt_message message = {
		.topic = raw->topic,
		.payload = raw->payload ? raw->payload : "",
		.size = raw->payloadlen,
		.retained = raw->retain && (expected || !replays->flags_live),
	};

	replays->deliver(replays->context, &message);
}

static void drop_held(struct replays *replays)
{
	while (replays->held_count > 0)
		mosquitto_message_free_contents(&replays->held[--replays->held_count].raw);
}

static void release_held(void *context)
{
	struct replays *replays = context;

	timer_stop(&replays->hold_timer);
	free(replays->awaited);
	replays->awaited = NULL;
	for (size_t i = 0; i < replays->held_count; i++)
		pass_on(replays, &replays->held[i].raw, replays->held[i].expected);
	drop_held(replays);
}

static void hold(struct replays *replays, const struct mosquitto_message *raw, bool expected)
{
	struct held_message *held = &replays->held[replays->held_count++];

	*held = (struct held_message){ .expected = expected };
	if (mosquitto_message_copy(&held->raw, raw) != MOSQ_ERR_SUCCESS)
		abort();
	if (replays->held_count == MAX_HELD || strcmp(raw->topic, replays->awaited) == 0)
		release_held(replays);
}

void replays_receive(struct replays *replays, const struct mosquitto_message *raw)
{
	bool expected = false;

	if (raw->retain) {
		expected = replays->lost_count || match_at_least(replays->unserved, raw->topic, 1);
		take_evidence(replays, raw->topic);
	}
	if (replays->awaited)
		hold(replays, raw, expected);
	else
		pass_on(replays, raw, expected);
}

void replays_hold(struct replays *replays, const char *topic)
{
	if (replays->awaited || replays->held_count > 0)
		return;
	replays->awaited = xstrdup(topic);
	timer_start(&replays->hold_timer, HOLD_TIME);
}

void replays_subscribed(struct replays *replays, const char *filter)
{
	replays->lost_count |= count(replays->subscriptions, filter) == 0;
	count(replays->unserved, filter);
}

void replays_served(struct replays *replays)
{
	json_object_clear(replays->unserved);
}

struct replays *replays_new(struct timers *timers,
			    void (*deliver)(void *context, const struct mqtt_message *message),
			    void *context)
{
	struct replays *replays = xcalloc(1, sizeof(*replays));

	replays->deliver = deliver;
	replays->context = context;
	replays->subscriptions = json_object();
	replays->unserved = json_object();
	replays->flagged = json_object();
	timer_init(&replays->hold_timer, timers, release_held, replays);
	return replays;
}

void replays_free(struct replays *replays)
{
	if (!replays)
		return;
	timer_stop(&replays->hold_timer);
	drop_held(replays);
	json_decref(replays->subscriptions);
	json_decref(replays->unserved);
	json_decref(replays->flagged);
	free(replays->awaited);
	free(replays);
}
