#include "daemon/mqtt/announcer.h"

#include "daemon/mqtt/discovery.h"
#include "daemon/mqtt/retained.h"

/*
 * Home Assistant removes a component that is announced as nothing but its platform. It gets this
 * long to act before the component is left out altogether.
 */
#define WITHDRAWAL_TIME SECONDS(1)
/*
 * It can drop an announcement that comes while it is busy with the one before. So one that follows
 * another within this time is repeated after as long again, removals and all.
 */
#define BUSY_TIME SECONDS(4)
/*
 * Layouts that keep coming would keep it busy, and their removals would pile up. So once a removal
 * has been carried this often, newer layouts wait until Home Assistant has had its time.
 */
#define REPEATS_BEFORE_WAITING 4
/* That time starts when the broker confirms. If it never does, a removal is given up after this. */
#define MAX_REPEATS 8

/* In the state, since a reload or restart may come as often as a layout: how often, by component.
 */
#define SECTION "discovery"
#define REMOVALS "removals"

static void on_pause_over(void *context)
{
	struct announcer *announcer = context;

	announcer->withdrawal_seen = !announcer->hurried;
	announcer->busy_until = 0;
	outbox_post(announcer->host->outbox, announcer->entry);
}

void announcer_init(struct announcer *announcer, struct topics_host *host,
		    const struct display *display, struct outbox_entry *entry)
{
	*announcer = (struct announcer){
		.host = host,
		.display = display,
		.entry = entry,
	};
	if (host->config->discovery_prefix && display->config->discovery)
		announcer->topic = discovery_topic(host->config, display);
	timer_init(&announcer->pause, host->timers, on_pause_over, announcer);
}

void announcer_release(struct announcer *announcer)
{
	timer_stop(&announcer->pause);
	free(announcer->topic);
}

/* Takes over `removals`, which may be NULL. */
static void save_removals(struct outbox *outbox, const char *display, json_t *removals)
{
	json_auto_t *given = removals;

	state_put(store_state(outbox->store), display, SECTION, REMOVALS,
		  json_object_size(given) > 0 ? json_incref(given) : NULL);
}

/* Adds the removal of each component that was announced before and is not among `components`. */
static void withdraw_missing(struct announcer *announcer, json_t *components)
{
	struct outbox *outbox = announcer->host->outbox;
	const char *display = announcer->display->config->name;
	json_t *before = retained_recall(outbox, display, announcer->topic);
	json_t *earlier = state_get(store_state(outbox->store), display, SECTION, REMOVALS);
	json_t *removals = json_object();
	const char *key;
	json_t *platform;

	announcer->repeats = 0;
	json_object_foreach(before, key, platform) {
		json_int_t repeats = json_integer_value(json_object_get(earlier, key));
		bool done = repeats >= (announcer->withdrawal_seen ? 1 : MAX_REPEATS);

		if (done || json_object_get(components, key))
			continue;
		json_object_set_new(components, key, json_pack("{sO}", "platform", platform));
		json_object_set_new(removals, key, json_integer(repeats + 1));
		announcer->repeats = MAX(announcer->repeats, repeats + 1);
	}
	save_removals(outbox, display, removals);
	announcer->withdrawal_seen = false;
	timer_stop(&announcer->pause);
}

static json_t *list_platforms(json_t *components)
{
	json_t *platforms = json_object();
	const char *key;
	json_t *component;

	json_object_foreach(components, key, component)
		json_object_set(platforms, key, json_object_get(component, "platform"));
	return platforms;
}

/* Returns the payload, and adds its topic to `topics`. */
static char *compose(struct announcer *announcer, json_t *topics)
{
	const struct topics_host *host = announcer->host;
	json_auto_t *device =
		discovery_describe(host->config, host->bridge_status, announcer->display);
	json_t *components = json_object_get(device, "components");

	withdraw_missing(announcer, components);
	json_object_set_new(topics, announcer->topic, list_platforms(components));
	return json_dumps(device, JSON_PLAIN);
}

static bool has_more_to_say(const struct announcer *announcer)
{
	return announcer->hurried || announcer->repeats > 0;
}

static bool must_wait(const struct announcer *announcer)
{
	return announcer->repeats >= REPEATS_BEFORE_WAITING && timer_is_running(&announcer->pause);
}

void announcer_write(struct announcer *announcer, json_t *topics)
{
	struct outbox *outbox = announcer->host->outbox;
	const char *display = announcer->display->config->name;
	AUTO_FREE char *payload = NULL;

	if (!announcer->topic)
		save_removals(outbox, display, NULL);
	else if (must_wait(announcer))
		json_object_set(topics, announcer->topic,
				retained_recall(outbox, display, announcer->topic));
	else
		payload = compose(announcer, topics);
	retained_update(outbox, display, topics);
	if (!payload)
		return;
	mqtt_client_retain(outbox->client, announcer->topic, payload);

	usec_t now = timers_now(announcer->host->timers);

	announcer->hurried = now < announcer->busy_until;
	announcer->busy_until = now + BUSY_TIME;
	if (has_more_to_say(announcer))
		mqtt_client_confirm(outbox->client);
}

void announcer_confirmed(struct announcer *announcer)
{
	if (has_more_to_say(announcer) && !timer_is_running(&announcer->pause))
		timer_start(&announcer->pause, announcer->hurried ? BUSY_TIME : WITHDRAWAL_TIME);
}

void announcer_disconnected(struct announcer *announcer)
{
	announcer->repeats = 0;
	announcer->withdrawal_seen = false;
	announcer->hurried = false;
	timer_stop(&announcer->pause);
}

void announcer_take_back(struct outbox *outbox, const char *display)
{
	save_removals(outbox, display, NULL);
	retained_update(outbox, display, NULL);
}
