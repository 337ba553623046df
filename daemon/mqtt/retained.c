#include "daemon/mqtt/retained.h"

/* Its keys are topics. False marks one that was cleared, until the broker confirms that. */
#define SECTION "mqtt"

/* A copy, to walk while the state changes. NULL if there is nothing. */
static json_t *copy_entries(const struct state *state, const char *display)
{
	return json_copy(state_section(state, display, SECTION));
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
		mqtt_client_retain(outbox->client, topic, "");
		state_put(state, display, SECTION, topic, json_false());
		cleared = true;
	}
	json_object_foreach(topics, topic, entry)
		state_put(state, display, SECTION, topic, json_incref(entry));
	store_flush(outbox->store);
	if (cleared)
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
		if (json_is_false(entry))
			state_put(state, display, SECTION, topic, NULL);
	}
}

void retained_forget_cleared(struct outbox *outbox)
{
	struct state *state = store_state(outbox->store);
	json_auto_t *displays = json_copy(state_displays(state));
	const char *display;
	json_t *sections;

	json_object_foreach(displays, display, sections)
		forget_cleared(state, display);
}
