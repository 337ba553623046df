#include "daemon/mqtt/bridge.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "daemon/mqtt/inbox.h"
#include "daemon/mqtt/retained.h"
#include "daemon/mqtt/session.h"

#define DRAIN_TIME MSEC(500)
#define STOP_TIME MSEC(950)

struct mqtt_bridge {
	struct site *site;
	struct mqtt_config config;
	char *id;
	char *status_topic;
	char *birth_topic; /* Home Assistant's; NULL without discovery */
	struct mqtt_client *client;
	struct outbox outbox;
	struct inbox *inbox;
	struct mirror_host host;
	struct mirror **mirrors;
	size_t mirror_count;
	struct site_observer observer;
	struct letter status;
	struct letter departures;
	bool stopping;
};

static void for_each_mirror(struct mqtt_bridge *bridge, void (*call)(struct mirror *mirror))
{
	for (size_t i = 0; i < bridge->mirror_count; i++)
		call(bridge->mirrors[i]);
}

static void write_status(void *context)
{
	struct mqtt_bridge *bridge = context;

	mqtt_client_retain(bridge->client, bridge->status_topic,
			   bridge->stopping ? MQTT_OFFLINE : MQTT_ONLINE);
}

/* Clears the topics of the displays that have left the configuration. */
static void write_departures(void *context)
{
	struct mqtt_bridge *bridge = context;
	json_auto_t *known = json_copy(state_displays(store_state(bridge->outbox.store)));
	const char *name;
	json_t *sections;

	json_object_foreach(known, name, sections) {
		if (!site_find(bridge->site, name))
			ledger_update(&bridge->outbox, name, NULL);
	}
}

/* The status comes last: whoever sees it can rely on all the rest. */
static void publish_all(struct mqtt_bridge *bridge)
{
	for_each_mirror(bridge, mirror_publish_all);
	outbox_post(&bridge->outbox, &bridge->status);
}

static void on_connected(void *context)
{
	struct mqtt_bridge *bridge = context;

	outbox_clear(&bridge->outbox);
	inbox_connected(bridge->inbox);
	outbox_post(&bridge->outbox, &bridge->departures);
	publish_all(bridge);
}

static void on_disconnected(void *context)
{
	for_each_mirror(context, mirror_disconnected);
}

static bool says(const struct mqtt_message *message, const char *topic, const char *text)
{
	return topic && !message->retained && message->size == strlen(text) &&
	       memcmp(message->payload, text, message->size) == 0 &&
	       strcmp(message->topic, topic) == 0;
}

static void on_received(void *context, const struct mqtt_message *message)
{
	struct mqtt_bridge *bridge = context;

	if (bridge->stopping)
		return;
	if (says(message, bridge->birth_topic, MQTT_ONLINE))
		publish_all(bridge);
	/* The will of an earlier connection can arrive after this one has begun. */
	if (says(message, bridge->status_topic, MQTT_OFFLINE))
		outbox_post(&bridge->outbox, &bridge->status);
	inbox_deliver(bridge->inbox, message);
}

static void on_ready(void *context)
{
	struct mqtt_bridge *bridge = context;

	outbox_resume(&bridge->outbox);
}

static void on_confirmed(void *context)
{
	struct mqtt_bridge *bridge = context;

	ledger_forget_cleared(&bridge->outbox);
	for_each_mirror(bridge, mirror_confirmed);
}

static const struct mqtt_client_ops client_ops = {
	.connected = on_connected,
	.disconnected = on_disconnected,
	.received = on_received,
	.ready = on_ready,
	.confirmed = on_confirmed,
};

static void on_layout_changed(struct mirror_host *host, struct mirror *mirror)
{
	inbox_serve(CONTAINER_OF(host, struct mqtt_bridge, host)->inbox, mirror);
}

static void on_display_added(struct site_observer *observer, struct display *display)
{
	struct mqtt_bridge *bridge = CONTAINER_OF(observer, struct mqtt_bridge, observer);
	struct mirror *mirror = mirror_new(&bridge->host, display);

	bridge->mirrors =
		xrealloc(bridge->mirrors, bridge->mirror_count + 1, sizeof(struct mirror *));
	bridge->mirrors[bridge->mirror_count++] = mirror;
	inbox_serve(bridge->inbox, mirror);
	mirror_publish_all(mirror);
}

static void on_display_removing(struct site_observer *observer, struct display *display,
				bool returning)
{
	struct mqtt_bridge *bridge = CONTAINER_OF(observer, struct mqtt_bridge, observer);
	size_t index = 0;

	while (mirror_display(bridge->mirrors[index]) != display)
		index++;

	struct mirror *mirror = bridge->mirrors[index];

	if (!returning) {
		mirror_sign_off(mirror);
		outbox_post(&bridge->outbox, &bridge->departures);
	}
	inbox_drop(bridge->inbox, mirror);
	mirror_free(mirror);
	bridge->mirrors[index] = bridge->mirrors[--bridge->mirror_count];
}

/* The kernel allows any bytes in a host name, and a topic does not. */
static char *host_name(void)
{
	char name[HOST_NAME_MAX + 1] = "";

	gethostname(name, sizeof(name) - 1);
	for (char *c = name; *c; c++) {
		if (*c <= ' ' || *c > '~' || strchr("/+#", *c))
			*c = '_';
	}
	return xstrdup(*name ? name : "localhost");
}

static void take_config(struct mqtt_bridge *bridge, const struct mqtt_config *config)
{
	bridge->config = *config;
	json_incref(config->json);
	bridge->id = config->id ? xstrdup(config->id) : host_name();
	bridge->status_topic = xasprintf("%s/bridge/%s/status", config->base_topic, bridge->id);
	if (config->discovery_prefix)
		bridge->birth_topic = xasprintf("%s/status", config->discovery_prefix);
}

static void follow_site(struct mqtt_bridge *bridge)
{
	bridge->host = (struct mirror_host){
		.config = &bridge->config,
		.bridge_status = bridge->status_topic,
		.outbox = &bridge->outbox,
		.timers = loop_timers(site_loop(bridge->site)),
		.layout_changed = on_layout_changed,
	};
	bridge->observer.added = on_display_added;
	bridge->observer.removing = on_display_removing;
	site_observe(bridge->site, &bridge->observer);
	for (size_t i = 0; i < site_count(bridge->site); i++)
		on_display_added(&bridge->observer, site_at(bridge->site, i));
}

struct mqtt_bridge *mqtt_bridge_new(struct site *site, const struct mqtt_config *config)
{
	struct mqtt_bridge *bridge = xcalloc(1, sizeof(*bridge));
	struct loop *loop = site_loop(site);

	bridge->site = site;
	bridge->status = (struct letter){ .write = write_status, .context = bridge };
	bridge->departures = (struct letter){ .write = write_departures, .context = bridge };
	take_config(bridge, config);
	bridge->client = mqtt_client_new(loop, &bridge->config, bridge->id, bridge->status_topic,
					 &client_ops, bridge);
	outbox_init(&bridge->outbox, bridge->client, site_store(site), loop_timers(loop));
	bridge->inbox = inbox_new(&bridge->outbox, bridge->config.base_topic);
	inbox_watch(bridge->inbox, bridge->status_topic);
	if (bridge->birth_topic)
		inbox_watch(bridge->inbox, bridge->birth_topic);
	follow_site(bridge);
	return bridge;
}

void mqtt_bridge_free(struct mqtt_bridge *bridge)
{
	if (!bridge)
		return;

	usec_t began = timers_now(bridge->host.timers);

	bridge->stopping = true;
	outbox_drain(&bridge->outbox, began + DRAIN_TIME);
	for_each_mirror(bridge, mirror_sign_off);
	write_status(bridge);
	outbox_clear(&bridge->outbox);
	mqtt_client_free(bridge->client, began + STOP_TIME);

	site_unobserve(bridge->site, &bridge->observer);
	inbox_free(bridge->inbox);
	for_each_mirror(bridge, mirror_free);
	json_decref(bridge->config.json);
	free(bridge->mirrors);
	free(bridge->birth_topic);
	free(bridge->status_topic);
	free(bridge->id);
	free(bridge);
}
