#include "daemon/mqtt/inbox.h"

#include <string.h>

#include "daemon/mqtt/commands.h"
#include "util/log.h"

#define MAX_RETAINED_WARNINGS 64

/* An array of routes that is sorted by key when first searched. */
struct routes {
	struct route *all;
	size_t count;
	bool sorted;
};

struct route {
	const char *key; /* a source's topic, or a display's name */
	struct display_topics *topics;
	const struct item *item;
	bool is_availability;
	/* Subscribing replays a retained message to us all, but only a new source wants it. */
	bool unfed;
	bool subscribed;
	/* At most one for each subscription. Some brokers flag live messages as retained too. */
	unsigned int replays_due;
};

struct inbox {
	struct outbox *outbox;
	const char *base_topic;
	struct routes displays;
	struct routes sources;
	struct outbox_entry entry;
	struct outbox_entry answered; /* its turn comes once the broker has the subscriptions */
	/* These three are sets of topics. */
	json_t *watched;
	json_t *subscribed;
	json_t *warned;
};

static void routes_add(struct routes *routes, struct route route)
{
	bool full = (routes->count & (routes->count - 1)) == 0;

	if (full)
		routes->all = xrealloc(routes->all, MAX(routes->count * 2, 1), sizeof(route));
	routes->all[routes->count++] = route;
	routes->sorted = false;
}

static void routes_remove(struct routes *routes, const struct display_topics *topics)
{
	size_t kept = 0;

	for (size_t i = 0; i < routes->count; i++) {
		if (routes->all[i].topics != topics)
			routes->all[kept++] = routes->all[i];
	}
	routes->count = kept;
}

static int compare_routes(const void *a, const void *b)
{
	return strcmp(((const struct route *)a)->key, ((const struct route *)b)->key);
}

static bool routes_match(const struct routes *routes, size_t index, const char *key)
{
	return index < routes->count && strcmp(routes->all[index].key, key) == 0;
}

/* The index of the first route with `key`, if there is one. */
static size_t routes_search(struct routes *routes, const char *key)
{
	size_t low = 0;

	if (!routes->sorted && routes->count > 0)
		qsort(routes->all, routes->count, sizeof(*routes->all), compare_routes);
	routes->sorted = true;
	for (size_t high = routes->count; low < high;) {
		size_t middle = low + (high - low) / 2;

		if (strcmp(routes->all[middle].key, key) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* The display that `topic` is under, or NULL. `path` is set to the rest of the topic. */
static struct display_topics *find_display(struct inbox *inbox, const char *topic,
					   const char **path)
{
	size_t base_length = strlen(inbox->base_topic);
	char name[MAX_NAME_LENGTH + 1] = "";

	if (strncmp(topic, inbox->base_topic, base_length) != 0 || topic[base_length] != '/')
		return NULL;
	topic += base_length + 1;

	size_t length = strcspn(topic, "/");

	if (length >= sizeof(name) || topic[length] != '/')
		return NULL;
	memcpy(name, topic, length);
	*path = topic + length + 1;

	size_t index = routes_search(&inbox->displays, name);

	return routes_match(&inbox->displays, index, name) ? inbox->displays.all[index].topics
							   : NULL;
}

/* A broker sends a copy for each matching subscription, so a command's must serve a source too. */
static char *source_filter(struct inbox *inbox, const char *topic)
{
	const char *path = NULL;
	const struct display_topics *topics = find_display(inbox, topic, &path);
	const char *filter = topics ? mqtt_command_filter(path) : NULL;

	return filter ? xasprintf("%s/%s", display_topics_root(topics), filter) : xstrdup(topic);
}

/* An object of filters. True marks those that a new source needs replayed. */
static json_t *list_filters(struct inbox *inbox)
{
	json_t *filters = json_copy(inbox->watched);

	for (size_t i = 0; i < inbox->displays.count; i++) {
		const char *root = display_topics_root(inbox->displays.all[i].topics);

		for (const char *const *path = mqtt_command_filters; *path; path++) {
			AUTO_FREE char *filter = xasprintf("%s/%s", root, *path);

			json_object_set_new(filters, filter, json_false());
		}
	}
	for (size_t i = 0; i < inbox->sources.count; i++) {
		struct route *source = &inbox->sources.all[i];
		AUTO_FREE char *filter = source_filter(inbox, source->key);

		if (!source->subscribed || !json_object_get(filters, filter))
			json_object_set_new(filters, filter, json_boolean(!source->subscribed));
		source->subscribed = true;
	}
	return filters;
}

static void expect_replays(struct inbox *inbox, const json_t *filters)
{
	for (size_t i = 0; i < inbox->sources.count; i++) {
		struct route *source = &inbox->sources.all[i];
		AUTO_FREE char *filter = source_filter(inbox, source->key);

		source->replays_due += json_object_get(filters, filter) != NULL;
	}
}

static void write_subscriptions(void *context)
{
	struct inbox *inbox = context;
	json_t *wanted = list_filters(inbox);
	json_auto_t *sent = json_object();
	const char *filter;
	json_t *replay;

	json_object_foreach(inbox->subscribed, filter, replay) {
		if (!json_object_get(wanted, filter))
			mqtt_client_unsubscribe(inbox->outbox->client, filter);
	}
	json_object_foreach(wanted, filter, replay) {
		if (!json_is_true(replay) && json_object_get(inbox->subscribed, filter))
			continue;
		mqtt_client_subscribe(inbox->outbox->client, filter);
		json_object_set_new(sent, filter, json_true());
	}
	expect_replays(inbox, sent);
	json_decref(inbox->subscribed);
	inbox->subscribed = wanted;
	outbox_cancel(inbox->outbox, &inbox->answered);
	outbox_post(inbox->outbox, &inbox->answered);
}

static void note_subscribed(void *context)
{
	struct inbox *inbox = context;

	for (size_t i = 0; !inbox->entry.posted && i < inbox->displays.count; i++)
		screen_note_subscribed(
			display_topics_display(inbox->displays.all[i].topics)->screen);
}

struct inbox *inbox_new(struct outbox *outbox, const char *base_topic)
{
	struct inbox *inbox = xcalloc(1, sizeof(*inbox));

	*inbox = (struct inbox){
		.outbox = outbox,
		.base_topic = base_topic,
		.entry = { .write = write_subscriptions, .context = inbox },
		.answered = { .write = note_subscribed, .context = inbox },
		.watched = json_object(),
		.subscribed = json_object(),
		.warned = json_object(),
	};
	return inbox;
}

void inbox_free(struct inbox *inbox)
{
	outbox_cancel(inbox->outbox, &inbox->entry);
	outbox_cancel(inbox->outbox, &inbox->answered);
	json_decref(inbox->watched);
	json_decref(inbox->subscribed);
	json_decref(inbox->warned);
	free(inbox->displays.all);
	free(inbox->sources.all);
	free(inbox);
}

void inbox_watch(struct inbox *inbox, const char *topic)
{
	json_object_set_new(inbox->watched, topic, json_false());
	outbox_post(inbox->outbox, &inbox->entry);
}

/* The route that `source` had in the layout before, if its reading has carried over from that. */
static const struct route *find_earlier(struct routes *earlier, const struct route *source)
{
	for (size_t i = routes_search(earlier, source->key); routes_match(earlier, i, source->key);
	     i++) {
		const struct route *route = &earlier->all[i];

		if (route->is_availability == source->is_availability &&
		    strcmp(route->item->name, source->item->name) == 0 &&
		    item_is_saved(route->item) && item_is_saved(source->item) &&
		    item_has_same_reading(route->item, source->item))
			return route;
	}
	return NULL;
}

/* A replay could be older than what such a source has said since, so it does not ask for one. */
static void add_source(struct inbox *inbox, struct routes *earlier, struct route source)
{
	const struct route *before = find_earlier(earlier, &source);

	source.unfed = !before || before->unfed;
	source.subscribed = before && before->subscribed;
	source.replays_due = before ? before->replays_due : 0;
	routes_add(&inbox->sources, source);
}

void inbox_serve(struct inbox *inbox, struct display_topics *topics)
{
	const struct display *display = display_topics_display(topics);
	const struct layout *layout = screen_layout(display->screen);
	struct routes earlier = { 0 };

	for (size_t i = 0; i < inbox->sources.count; i++) {
		if (inbox->sources.all[i].topics == topics)
			routes_add(&earlier, inbox->sources.all[i]);
	}
	inbox_drop(inbox, topics);
	routes_add(&inbox->displays,
		   (struct route){ .key = display->config->name, .topics = topics });
	for (size_t i = 0; i < layout->item_count; i++) {
		const struct item *item = &layout->items[i];
		struct route source = { item->source.topic, topics, .item = item };

		if (source.key && !item->page->has_entities)
			add_source(inbox, &earlier, source);
		source.key = item->source.availability.topic;
		source.is_availability = true;
		if (source.key)
			add_source(inbox, &earlier, source);
	}
	free(earlier.all);
}

void inbox_drop(struct inbox *inbox, struct display_topics *topics)
{
	routes_remove(&inbox->displays, topics);
	routes_remove(&inbox->sources, topics);
	outbox_post(inbox->outbox, &inbox->entry);
}

void inbox_connected(struct inbox *inbox)
{
	json_object_clear(inbox->subscribed);
	for (size_t i = 0; i < inbox->displays.count; i++)
		screen_note_reconnect(
			display_topics_display(inbox->displays.all[i].topics)->screen);
	for (size_t i = 0; i < inbox->sources.count; i++) {
		inbox->sources.all[i].unfed = true;
		inbox->sources.all[i].replays_due = 0;
	}
	outbox_post(inbox->outbox, &inbox->entry);
}

static void feed(struct route *source, const struct mqtt_message *message)
{
	struct screen *screen = display_topics_display(source->topics)->screen;
	struct source_message input = {
		.payload = message->payload,
		.size = message->size,
		/* A new route can also get the replay that the one before it had asked for. */
		.replayed = message->retained && (source->replays_due > 0 || source->unfed),
		.is_availability = source->is_availability,
	};
	struct error error;

	if (input.replayed && source->replays_due > 0)
		source->replays_due--;
	if (input.replayed && !source->unfed)
		return;
	source->unfed = false;
	if (!screen_feed(screen, source->item, &input, &error))
		display_topics_report(source->topics, message->topic, &error);
}

static void warn_of_retained(struct inbox *inbox, const char *topic)
{
	if (json_object_get(inbox->warned, topic) ||
	    json_object_size(inbox->warned) >= MAX_RETAINED_WARNINGS)
		return;
	json_object_set_new(inbox->warned, topic, json_true());
	log_warning("MQTT: ignoring the retained command on %s; publish commands without retain",
		    topic);
}

static void obey(struct inbox *inbox, const struct mqtt_message *message)
{
	const char *path = NULL;
	struct display_topics *topics = find_display(inbox, message->topic, &path);
	struct error error;

	if (!topics || !mqtt_command_filter(path))
		return;
	if (message->retained)
		warn_of_retained(inbox, message->topic);
	else if (!mqtt_command_run(display_topics_display(topics)->screen, path, message, &error))
		display_topics_report(topics, message->topic, &error);
}

void inbox_deliver(struct inbox *inbox, const struct mqtt_message *message)
{
	struct routes *sources = &inbox->sources;
	size_t first = routes_search(sources, message->topic);
	size_t end = first;

	for (; routes_match(sources, end, message->topic); end++)
		feed(&sources->all[end], message);
	for (size_t i = first; i < end; i++)
		screen_review(display_topics_display(sources->all[i].topics)->screen);
	obey(inbox, message);
}
