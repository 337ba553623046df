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
		.withdrawn = json_object(),
		.entry = entry,
	};
	if (host->config->discovery_prefix && display->config->discovery)
		announcer->topic = discovery_topic(host->config, display);
	timer_init(&announcer->pause, host->timers, on_pause_over, announcer);
}

void announcer_release(struct announcer *announcer)
{
	timer_stop(&announcer->pause);
	json_decref(announcer->withdrawn);
	free(announcer->topic);
}

/* Adds the removal of each component that was announced before and is not among `components`. */
static void withdraw_missing(struct announcer *announcer, json_t *components)
{
	json_t *before = retained_recall(announcer->host->outbox, announcer->display->config->name,
					 announcer->topic);
	json_t *withdrawn = json_object();
	const char *key;
	json_t *platform;

	json_object_foreach(before, key, platform) {
		bool done =
			announcer->withdrawal_seen && json_object_get(announcer->withdrawn, key);

		if (!done && !json_object_get(components, key))
			json_object_set_new(withdrawn, key,
					    json_pack("{sO}", "platform", platform));
	}
	json_object_update(components, withdrawn);
	json_decref(announcer->withdrawn);
	announcer->withdrawn = withdrawn;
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
	return announcer->hurried || json_object_size(announcer->withdrawn) > 0;
}

void announcer_write(struct announcer *announcer, json_t *topics)
{
	struct outbox *outbox = announcer->host->outbox;
	AUTO_FREE char *payload = announcer->topic ? compose(announcer, topics) : NULL;

	retained_update(outbox, announcer->display->config->name, topics);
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
	json_object_clear(announcer->withdrawn);
	announcer->hurried = false;
	timer_stop(&announcer->pause);
}
