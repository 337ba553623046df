#include "daemon/mqtt/bridge.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "daemon/mqtt/announcer.h"
#include "daemon/mqtt/bridge_status.h"
#include "daemon/mqtt/inbox.h"
#include "daemon/mqtt/retained.h"
#include "daemon/mqtt/session.h"
#include "screen/entities.h"

/* Home Assistant announces its start and its end here whatever its prefix, unless that is changed
 * too. */
#define DEFAULT_BIRTH_TOPIC "homeassistant/status"

struct mqtt_bridge {
	struct displays *displays;
	struct mqtt_config config;
	char *id;
	char *status_topic;
	char *birth_topic; /* under the discovery prefix; NULL without discovery */
	bool watches_home_assistant;
	struct mqtt_client *client;
	struct outbox outbox;
	struct inbox *inbox;
	struct topics_host host;
	struct display_topics **all_topics;
	size_t topics_count;
	struct displays_observer observer;
	struct bridge_status status;
	struct outbox_entry departures;
};

static void for_each_display(struct mqtt_bridge *bridge,
			     void (*call)(struct display_topics *topics))
{
	for (size_t i = 0; i < bridge->topics_count; i++)
		call(bridge->all_topics[i]);
}

/* Clears the topics of the displays that have left the configuration. */
static void write_departures(void *context)
{
	struct mqtt_bridge *bridge = context;
	json_auto_t *known = json_copy(state_displays(store_state(bridge->outbox.store)));
	const char *name;
	json_t *sections;

	json_object_foreach(known, name, sections) {
		if (!displays_find(bridge->displays, name))
			announcer_take_back(&bridge->outbox, name);
	}
}

/* The status comes last: whoever sees it can rely on all the rest. */
static void publish_all(struct mqtt_bridge *bridge)
{
	for_each_display(bridge, display_topics_publish_all);
	bridge_status_post(&bridge->status);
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
	struct mqtt_bridge *bridge = context;

	bridge_status_disconnected(&bridge->status);
	for_each_display(bridge, display_topics_disconnected);
}

/* A retained one may be of any age. */
static bool home_assistant_says(const struct mqtt_bridge *bridge,
				const struct mqtt_message *message, const char *status)
{
	return bridge->watches_home_assistant && !message->retained &&
	       ((bridge->birth_topic && mqtt_message_says(message, bridge->birth_topic, status)) ||
		mqtt_message_says(message, DEFAULT_BIRTH_TOPIC, status));
}

static void forget_entity_states(struct display_topics *topics)
{
	screen_forget_entity_states(display_topics_display(topics)->screen);
}

static void on_received(void *context, const struct mqtt_message *message)
{
	struct mqtt_bridge *bridge = context;

	if (home_assistant_says(bridge, message, MQTT_ONLINE))
		publish_all(bridge);
	if (home_assistant_says(bridge, message, MQTT_OFFLINE))
		for_each_display(bridge, forget_entity_states);
	bridge_status_received(&bridge->status, message);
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

	retained_forget_cleared(&bridge->outbox);
	bridge_status_confirmed(&bridge->status);
	for_each_display(bridge, display_topics_confirmed);
}

static const struct mqtt_client_ops client_ops = {
	.connected = on_connected,
	.disconnected = on_disconnected,
	.received = on_received,
	.ready = on_ready,
	.confirmed = on_confirmed,
};

/* Only when there is a reason: some brokers drop a client that asks for a forbidden topic. */
static void watch_home_assistant(struct mqtt_bridge *bridge)
{
	bridge->watches_home_assistant = true;
	if (bridge->birth_topic)
		inbox_watch(bridge->inbox, bridge->birth_topic);
	inbox_watch(bridge->inbox, DEFAULT_BIRTH_TOPIC);
}

static void serve(struct mqtt_bridge *bridge, struct display_topics *topics)
{
	const struct layout *layout = screen_layout(display_topics_display(topics)->screen);

	if (layout_count_own_pages(layout) < layout->page_count)
		watch_home_assistant(bridge);
	inbox_serve(bridge->inbox, topics);
}

static void on_layout_changed(struct topics_host *host, struct display_topics *topics)
{
	serve(CONTAINER_OF(host, struct mqtt_bridge, host), topics);
}

static void on_display_added(struct displays_observer *observer, struct display *display)
{
	struct mqtt_bridge *bridge = CONTAINER_OF(observer, struct mqtt_bridge, observer);
	struct display_topics *topics = display_topics_new(&bridge->host, display);

	bridge->all_topics = xrealloc(bridge->all_topics, bridge->topics_count + 1,
				      sizeof(struct display_topics *));
	bridge->all_topics[bridge->topics_count++] = topics;
	serve(bridge, topics);
	display_topics_publish_all(topics);
}

static void on_display_removing(struct displays_observer *observer, struct display *display,
				bool returning)
{
	struct mqtt_bridge *bridge = CONTAINER_OF(observer, struct mqtt_bridge, observer);
	size_t index = 0;

	while (display_topics_display(bridge->all_topics[index]) != display)
		index++;

	struct display_topics *topics = bridge->all_topics[index];

	if (!returning) {
		display_topics_sign_off(topics);
		outbox_post(&bridge->outbox, &bridge->departures);
	}
	inbox_drop(bridge->inbox, topics);
	display_topics_free(topics);
	bridge->all_topics[index] = bridge->all_topics[--bridge->topics_count];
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
	bridge->host = (struct topics_host){
		.config = &bridge->config,
		.bridge_status = bridge->status_topic,
		.outbox = &bridge->outbox,
		.timers = loop_timers(displays_loop(bridge->displays)),
		.layout_changed = on_layout_changed,
	};
	bridge->observer.added = on_display_added;
	bridge->observer.removing = on_display_removing;
	displays_observe(bridge->displays, &bridge->observer);
	for (size_t i = 0; i < displays_count(bridge->displays); i++)
		on_display_added(&bridge->observer, displays_at(bridge->displays, i));
}

struct mqtt_bridge *mqtt_bridge_new(struct displays *displays, const struct mqtt_config *config)
{
	struct mqtt_bridge *bridge = xcalloc(1, sizeof(*bridge));
	struct loop *loop = displays_loop(displays);

	bridge->displays = displays;
	bridge->departures = (struct outbox_entry){ .write = write_departures, .context = bridge };
	take_config(bridge, config);
	bridge->client = mqtt_client_new(loop, &bridge->config, bridge->id, bridge->status_topic,
					 &client_ops, bridge);
	outbox_init(&bridge->outbox, bridge->client, displays_store(displays), loop_timers(loop));
	bridge_status_init(&bridge->status, &bridge->outbox, loop_timers(loop),
			   bridge->status_topic);
	bridge->inbox = inbox_new(&bridge->outbox, bridge->config.base_topic);
	inbox_watch(bridge->inbox, bridge->status_topic);
	if (bridge->birth_topic)
		watch_home_assistant(bridge);
	follow_site(bridge);
	return bridge;
}

void mqtt_bridge_connect(struct mqtt_bridge *bridge)
{
	mqtt_client_start(bridge->client);
}

bool mqtt_bridge_leave(struct mqtt_bridge *bridge, void (*left)(void *context), void *context)
{
	outbox_drain(&bridge->outbox);
	for_each_display(bridge, display_topics_sign_off);
	bridge_status_sign_off(&bridge->status);
	displays_unobserve(bridge->displays, &bridge->observer);
	inbox_free(bridge->inbox);
	for_each_display(bridge, display_topics_free);
	outbox_release(&bridge->outbox);

	bool leaving = mqtt_client_leave(bridge->client, left, context);

	json_decref(bridge->config.json);
	free(bridge->all_topics);
	free(bridge->birth_topic);
	free(bridge->status_topic);
	free(bridge->id);
	free(bridge);
	return leaving;
}
