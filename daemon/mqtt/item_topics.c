#include "daemon/mqtt/item_topics.h"

#include <string.h>

#include "util/calendar.h"
#include "util/log.h"

/* Home Assistant's word for a state that is not known. */
#define UNKNOWN "None"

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
	struct item_topic_set *set;
	char *name; /* NULL if the item has no such topic */
};

struct item_topic_set {
	struct item_topics *topics;
	const struct item *item;
	struct item_topic subjects[ITEM_SUBJECT_COUNT];
	enum press press;
};

struct item_topics {
	struct outbox *outbox;
	const struct screen *screen;
	const char *root;
	struct item_topic_set *sets; /* by item */
	size_t count;
};

const char *item_subject_path(const struct item *item, enum item_subject subject)
{
	if (item->internal)
		return NULL;
	if (subject == ITEM_STATE)
		return item->type->holds == HOLDS_NOTHING ? NULL : "state";
	if (!item_has_reading(item))
		return NULL;
	if (subject == ITEM_READING)
		return "reading";
	/* For the entities that repeat what the panel shows, and so cannot use the bare reading. */
	return item->format || !item->source.topic ? "reading/shown" : NULL;
}

static void write_subject(void *context)
{
	static const struct value *(*const getters[ITEM_SUBJECT_COUNT])(const struct screen *,
									const struct item *) = {
		[ITEM_STATE] = screen_value,
		[ITEM_READING] = screen_reading,
		[ITEM_READING_SHOWN] = screen_reading_shown,
	};
	const struct item_topic *topic = context;
	const struct item_topic_set *set = topic->set;
	const struct value *value = getters[topic - set->subjects](set->topics->screen, set->item);

	mqtt_client_retain(set->topics->outbox->client, topic->name,
			   value->kind == VALUE_NONE ? UNKNOWN : value_print(value).text);
}

static char *topic_name(const struct item_topic_set *set, const char *path)
{
	return path ? xasprintf("%s/item/%s/%s", set->topics->root, set->item->name, path) : NULL;
}

struct item_topics *item_topics_new(struct outbox *outbox, const struct screen *screen,
				    const char *root)
{
	const struct layout *layout = screen_layout(screen);
	struct item_topics *topics = xcalloc(1, sizeof(*topics));

	*topics = (struct item_topics){ outbox, screen, root, .count = layout->item_count };
	topics->sets = xcalloc(topics->count, sizeof(*topics->sets));
	for (size_t i = 0; i < topics->count; i++) {
		struct item_topic_set *set = &topics->sets[i];

		set->topics = topics;
		set->item = &layout->items[i];
		for (enum item_subject subject = 0; subject < ITEM_SUBJECT_COUNT; subject++)
			set->subjects[subject] = (struct item_topic){
				.entry = { .write = write_subject,
					   .context = &set->subjects[subject] },
				.set = set,
				.name = topic_name(set, item_subject_path(set->item, subject)),
			};
	}
	return topics;
}

static struct item_topic *topic_at(const struct item_topics *topics, size_t position)
{
	return &topics->sets[position / ITEM_SUBJECT_COUNT].subjects[position % ITEM_SUBJECT_COUNT];
}

void item_topics_free(struct item_topics *topics)
{
	for (size_t i = 0; i < topics->count * ITEM_SUBJECT_COUNT; i++) {
		outbox_cancel(topics->outbox, &topic_at(topics, i)->entry);
		free(topic_at(topics, i)->name);
	}
	free(topics->sets);
	free(topics);
}

void item_topics_list(const struct item_topics *topics, json_t *retained)
{
	for (size_t i = 0; i < topics->count * ITEM_SUBJECT_COUNT; i++) {
		if (topic_at(topics, i)->name)
			json_object_set_new(retained, topic_at(topics, i)->name, json_true());
	}
}

static void post(struct item_topic *topic)
{
	if (topic->name)
		outbox_post(topic->set->topics->outbox, &topic->entry);
}

void item_topics_post_all(struct item_topics *topics)
{
	for (size_t i = 0; i < topics->count * ITEM_SUBJECT_COUNT; i++)
		post(topic_at(topics, i));
}

static void note_press(struct item_topic_set *button, bool sent)
{
	if (sent)
		button->press = PRESS_SENT;
	else if (button->press == PRESS_ENDED)
		button->press = PRESS_UNSENT;
}

/* Returns true if the broker was sent the press that this ends. */
static bool note_release(struct item_topic_set *button)
{
	if (button->press == PRESS_UNSENT)
		return false;
	button->press = PRESS_ENDED;
	return true;
}

static bool send_message(struct item_topics *topics, const char *topic, const char *text,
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

/* Only a select's option can need escaping, and jansson would take as long as all the rest of a
 * touch. */
static char *describe_touch(const struct screen_event *event, const char *type)
{
	const struct value *value = event->value;
	struct value_text number = value_print(value);
	json_auto_t *option = value->kind == VALUE_TEXT ? value_to_json(value) : NULL;
	AUTO_FREE char *quoted = option ? json_dumps(option, JSON_PLAIN) : NULL;
	const char *truth = value->kind == VALUE_BOOLEAN && value->on ? "true" : "false";
	const char *plain = value->kind == VALUE_NUMBER ? number.text : truth;
	usec_t now = realtime_now();
	struct tm utc;
	char seconds[32];

	calendar_utc(now / SECONDS(1), &utc);
	strftime(seconds, sizeof(seconds), "%Y-%m-%dT%H:%M:%S", &utc);
	return xasprintf(
		"{\"event_type\":\"%s\",\"value\":%s,\"page\":\"%s\",\"time\":\"%s.%03dZ\"}", type,
		quoted ? quoted : plain, event->item->page->name, seconds,
		(int)(now % SECONDS(1) / MSEC(1)));
}

static bool send_event(struct item_topic_set *set, const char *path,
		       const struct screen_event *event, const char *type, bool ends_press)
{
	AUTO_FREE char *topic = topic_name(set, path);
	AUTO_FREE char *text = describe_touch(event, type);

	return send_message(set->topics, topic, text, false, ends_press);
}

static void send_gestures(struct item_topic_set *set, const struct screen_event *event,
			  bool ends_press)
{
	static const char *const edges[TOUCH_KIND_COUNT] = {
		[TOUCH_PRESS] = GESTURE_PRESS_START,
		[TOUCH_LONG_PRESS] = GESTURE_HOLD_START,
		[TOUCH_RELEASE] = GESTURE_PRESS_END,
	};

	if (edges[event->touch])
		send_event(set, "gesture", event, edges[event->touch], ends_press);
	if (event->touch == TOUCH_RELEASE && event->press_end == PRESS_TAP)
		send_event(set, "gesture", event, GESTURE_TAP, false);
	else if (event->touch == TOUCH_RELEASE && event->press_end == PRESS_LONG)
		send_event(set, "gesture", event, GESTURE_HOLD_END, ends_press);
}

/* Such as a slider that sets the backlight and follows it. Its touch needs no broker. */
static bool shows_own_topic(const struct item_topic_set *set)
{
	const char *source = set->item->source.topic;
	size_t length = strlen(set->topics->root);

	return source && strncmp(source, set->topics->root, length) == 0 && source[length] == '/';
}

static void send_touch(struct item_topics *topics, const struct screen_event *event)
{
	struct item_topic_set *set = &topics->sets[event->item->index];
	struct outbox_entry *state = &set->subjects[ITEM_STATE].entry;
	bool ends_press = event->touch == TOUCH_RELEASE && note_release(set);

	/* Whoever reacts to the event should find the state that goes with it. */
	mqtt_client_bundle(topics->outbox->client, true);
	if (ends_press)
		outbox_force(topics->outbox, state);
	else
		outbox_expedite(topics->outbox, state);

	bool sent = send_event(set, "event", event, touch_kind_name(event->touch), ends_press);

	mqtt_client_bundle(topics->outbox->client, false);
	send_gestures(set, event, ends_press);
	if (event->touch == TOUCH_PRESS)
		note_press(set, sent);
	*event->dropped = !sent && !shows_own_topic(set);
}

static void send_action(struct item_topics *topics, const struct screen_event *event)
{
	const struct item *button = screen_releasing(topics->screen);
	bool ends_press = button && note_release(&topics->sets[button->index]);

	*event->dropped =
		!send_message(topics, event->topic, event->payload, event->retain, ends_press);
	if (*event->dropped && button)
		log_warning("%s: the broker was not sent the on_release of \"%s\", for %s",
			    screen_config(topics->screen)->name, button->name, event->topic);
}

static void send_call(struct item_topics *topics, const struct screen_event *event)
{
	AUTO_FREE char *topic = xasprintf("%s/entities/call", topics->root);

	*event->dropped = !send_message(topics, topic, event->payload, false, false);
}

void item_topics_follow(struct item_topics *topics, const struct screen_event *event)
{
	switch (event->kind) {
	case SCREEN_VALUE:
		post(&topics->sets[event->item->index].subjects[ITEM_STATE]);
		break;
	case SCREEN_READING:
		post(&topics->sets[event->item->index].subjects[ITEM_READING]);
		post(&topics->sets[event->item->index].subjects[ITEM_READING_SHOWN]);
		break;
	case SCREEN_TOUCH:
		send_touch(topics, event);
		break;
	case SCREEN_PUBLISH:
		send_action(topics, event);
		break;
	case SCREEN_CALL:
		send_call(topics, event);
		break;
	default:
		break;
	}
}
