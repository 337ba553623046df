/*
 * What the broker has yet to be told. A letter is only a flag: it is written when its turn comes,
 * from the model as it is then. So the newest value wins, and a stalled broker costs no memory.
 */
#pragma once

#include "daemon/mqtt/client.h"
#include "daemon/store.h"

/* Embed it, zeroed but for `write` and `context`. */
struct letter {
	void (*write)(void *context);
	void *context;
	bool posted;
	TAILQ_ENTRY(letter) link;
};

struct outbox {
	struct mqtt_client *client;
	struct store *store;
	struct timer timer;
	TAILQ_HEAD(, letter) letters;
};

void outbox_init(struct outbox *outbox, struct mqtt_client *client, struct store *store,
		 struct timers *timers);
/* Letters are written in the order posted. One that is waiting already keeps its place. */
void outbox_post(struct outbox *outbox, struct letter *letter);
void outbox_cancel(struct outbox *outbox, struct letter *letter);
/* Writes a waiting letter out of turn, if the broker is ready. */
void outbox_expedite(struct outbox *outbox, struct letter *letter);
/* Call it when the client is ready again. */
void outbox_resume(struct outbox *outbox);
/* Blocks until everything is written or `deadline` passes. For stopping. */
void outbox_drain(struct outbox *outbox, usec_t deadline);
void outbox_clear(struct outbox *outbox);
