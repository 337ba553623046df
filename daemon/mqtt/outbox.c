#include "daemon/mqtt/outbox.h"

/* After this many the loop gets a turn, so that republishing many topics delays no touch. */
#define ENTRIES_PER_TURN 64

static bool can_write(const struct outbox *outbox)
{
	return !TAILQ_EMPTY(&outbox->entries) && mqtt_client_is_ready(outbox->client);
}

static void write_entry(struct outbox *outbox, struct outbox_entry *entry)
{
	outbox_cancel(outbox, entry);
	store_flush(outbox->store);
	entry->write(entry->context);
}

static void write_some(void *context)
{
	struct outbox *outbox = context;
	bool several = can_write(outbox) && TAILQ_NEXT(TAILQ_FIRST(&outbox->entries), link);

	if (several)
		mqtt_client_bundle(outbox->client, true);
	for (int i = 0; i < ENTRIES_PER_TURN && can_write(outbox); i++)
		write_entry(outbox, TAILQ_FIRST(&outbox->entries));
	if (several)
		mqtt_client_bundle(outbox->client, false);
	if (can_write(outbox))
		timer_start(&outbox->timer, 1);
}

void outbox_init(struct outbox *outbox, struct mqtt_client *client, struct store *store,
		 struct timers *timers)
{
	outbox->client = client;
	outbox->store = store;
	timer_init(&outbox->timer, timers, write_some, outbox);
	outbox->clearing = json_object();
	TAILQ_INIT(&outbox->entries);
}

void outbox_post(struct outbox *outbox, struct outbox_entry *entry)
{
	if (entry->posted)
		return;
	entry->posted = true;
	TAILQ_INSERT_TAIL(&outbox->entries, entry, link);
	outbox_resume(outbox);
}

void outbox_cancel(struct outbox *outbox, struct outbox_entry *entry)
{
	if (entry->posted)
		TAILQ_REMOVE(&outbox->entries, entry, link);
	entry->posted = false;
}

void outbox_expedite(struct outbox *outbox, struct outbox_entry *entry)
{
	if (entry->posted && mqtt_client_has_room(outbox->client))
		write_entry(outbox, entry);
}

void outbox_force(struct outbox *outbox, struct outbox_entry *entry)
{
	if (entry->posted)
		write_entry(outbox, entry);
}

/* A driver hears of a change first, so its timer runs first: the screen never waits for MQTT. */
void outbox_resume(struct outbox *outbox)
{
	if (can_write(outbox))
		timer_soon(&outbox->timer);
}

void outbox_drain(struct outbox *outbox)
{
	while (!TAILQ_EMPTY(&outbox->entries) && mqtt_client_is_connected(outbox->client))
		write_entry(outbox, TAILQ_FIRST(&outbox->entries));
}

void outbox_clear(struct outbox *outbox)
{
	while (!TAILQ_EMPTY(&outbox->entries))
		outbox_cancel(outbox, TAILQ_FIRST(&outbox->entries));
	timer_stop(&outbox->timer);
	json_object_clear(outbox->clearing);
}

void outbox_release(struct outbox *outbox)
{
	outbox_clear(outbox);
	json_decref(outbox->clearing);
}
