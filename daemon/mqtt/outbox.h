/*
 * What the broker has yet to be told. An entry holds no payload: that is made from the screen's
 * state when its turn comes. So the newest value wins, and a stalled broker costs no memory.
 */
#pragma once

#include "daemon/mqtt/client.h"
#include "daemon/store.h"

/* Embed it, zeroed but for `write` and `context`. */
struct outbox_entry {
	void (*write)(void *context);
	void *context;
	bool posted;
	TAILQ_ENTRY(outbox_entry) link;
};

struct outbox {
	struct mqtt_client *client;
	struct store *store;
	struct timer timer;
	TAILQ_HEAD(, outbox_entry) entries;
	json_t *clearing; /* the set of displays whose old topics this connection is clearing */
};

void outbox_init(struct outbox *outbox, struct mqtt_client *client, struct store *store,
		 struct timers *timers);
/* Entries are written in the order posted. One that is waiting already keeps its place. */
void outbox_post(struct outbox *outbox, struct outbox_entry *entry);
void outbox_cancel(struct outbox *outbox, struct outbox_entry *entry);
/* Writes a waiting entry out of turn, unless the broker has a backlog. */
void outbox_expedite(struct outbox *outbox, struct outbox_entry *entry);
/* Writes it out of turn even if the broker has a backlog. The caller bounds how often. */
void outbox_force(struct outbox *outbox, struct outbox_entry *entry);
/* Call it when the client is ready again. */
void outbox_resume(struct outbox *outbox);
/* Writes everything, backlog or not. For stopping. */
void outbox_drain(struct outbox *outbox);
/* For a new connection. */
void outbox_clear(struct outbox *outbox);
void outbox_release(struct outbox *outbox);
