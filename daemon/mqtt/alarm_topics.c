#include "daemon/mqtt/alarm_topics.h"

#include "screen/alarms.h"

struct alarm_topic {
	struct outbox_entry entry;
	struct alarm_topics *topics;
	const struct alarm *alarm;
	char *name;
};

struct alarm_topics {
	struct outbox *outbox;
	const struct screen *screen;
	size_t count;
	struct alarm_topic at[];
};

static void write_state(void *context)
{
	const struct alarm_topic *topic = context;

	mqtt_client_retain(
		topic->topics->outbox->client, topic->name,
		alarm_state_name(screen_alarm_state(topic->topics->screen, topic->alarm)));
}

struct alarm_topics *alarm_topics_new(struct outbox *outbox, const struct screen *screen,
				      const char *root)
{
	const struct layout *layout = screen_layout(screen);
	struct alarm_topics *topics =
		xcalloc(1, sizeof(*topics) + layout->alarm_count * sizeof(*topics->at));

	topics->outbox = outbox;
	topics->screen = screen;
	topics->count = layout->alarm_count;
	for (size_t i = 0; i < topics->count; i++)
		topics->at[i] = (struct alarm_topic){
			.entry = { .write = write_state, .context = &topics->at[i] },
			.topics = topics,
			.alarm = &layout->alarms[i],
			.name = xasprintf("%s/alarm/%s/state", root, layout->alarms[i].name),
		};
	return topics;
}

void alarm_topics_free(struct alarm_topics *topics)
{
	for (size_t i = 0; i < topics->count; i++) {
		outbox_cancel(topics->outbox, &topics->at[i].entry);
		free(topics->at[i].name);
	}
	free(topics);
}

void alarm_topics_list(const struct alarm_topics *topics, json_t *retained)
{
	for (size_t i = 0; i < topics->count; i++)
		json_object_set_new(retained, topics->at[i].name, json_true());
}

void alarm_topics_post_all(struct alarm_topics *topics)
{
	for (size_t i = 0; i < topics->count; i++)
		outbox_post(topics->outbox, &topics->at[i].entry);
}

/* Out of turn, so that even an alarm of a moment is seen to have been active. */
void alarm_topics_follow(struct alarm_topics *topics, const struct alarm *alarm)
{
	outbox_post(topics->outbox, &topics->at[alarm->index].entry);
	outbox_expedite(topics->outbox, &topics->at[alarm->index].entry);
}
