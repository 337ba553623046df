#include "daemon/mqtt/retained.h"

/*
 * Its keys are topics. One that was cleared stays until the broker confirms that, with the number
 * of times so far. Earlier releases wrote false there.
 */
#define SECTION "mqtt"
/* So that a broker which never confirms cannot make the state grow. */
#define MAX_CLEARINGS 8

/* A copy, to walk while the state changes. NULL if there is nothing. */
static json_t *copy_entries(const struct state *state, const char *display)
{
	return json_copy(state_section(state, display, SECTION));
}

static void clear(struct outbox *outbox, const char *display, const char *topic, json_t *entry)
{
	json_int_t times = json_integer_value(entry) + 1;

	mqtt_client_retain(outbox->client, topic, "");
	state_put(store_state(outbox->store), display, SECTION, topic,
		  times < MAX_CLEARINGS ? json_integer(times) : NULL);
}

void retained_update(struct outbox *outbox, const char *display, json_t *topics)
{
	struct state *state = store_state(outbox->store);
	json_auto_t *entries = copy_entries(state, display);
	bool cleared = false;
	const char *topic;
	json_t *entry;

	json_object_foreach(entries, topic, entry) {
		if (json_object_get(topics, topic))
			continue;
		clear(outbox, display, topic, entry);
		cleared = true;
	}
	json_object_foreach(topics, topic, entry)
		state_put(state, display, SECTION, topic, json_incref(entry));
	store_flush(outbox->store);
	if (!cleared)
		return;
	json_object_set_new(outbox->clearing, display, json_true());
	mqtt_client_confirm(outbox->client);
}

json_t *retained_recall(struct outbox *outbox, const char *display, const char *topic)
{
	json_t *entry = state_get(store_state(outbox->store), display, SECTION, topic);

	return json_is_object(entry) ? entry : NULL;
}

static void forget_cleared(struct state *state, const char *display)
{
	json_auto_t *entries = copy_entries(state, display);
	const char *topic;
	json_t *entry;

	json_object_foreach(entries, topic, entry) {
		if (json_is_integer(entry))
			state_put(state, display, SECTION, topic, NULL);
	}
}

void retained_forget_cleared(struct outbox *outbox)
{
	const char *display;
	json_t *member;

	json_object_foreach(outbox->clearing, display, member)
		forget_cleared(store_state(outbox->store), display);
	json_object_clear(outbox->clearing);
}
