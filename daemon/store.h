/*
 * Keeps the state: a journal in memory against kill -9, and a snapshot on disk against power cuts.
 * Only opening and closing wait for the disk.
 */
#pragma once

#include <sys/queue.h>

#include "host/loop.h"
#include "state/state.h"

struct store;

/* Embed it, zeroed but for `durable`. `error` is NULL on success. */
struct store_waiter {
	void (*durable)(struct store_waiter *waiter, const struct error *error);
	uint64_t snapshot; /* the one it waits for; 0 when not waiting */
	TAILQ_ENTRY(store_waiter) link;
};

/*
 * With a NULL `directory` nothing is kept. Fails on a newer format, or if another daemon has it.
 * `runtime_directory` is for the journal, and may be NULL.
 */
struct store *store_open(struct loop *loop, const char *directory, const char *runtime_directory,
			 struct error *error);
/* Saves, blocking. */
void store_close(struct store *store);
struct state *store_state(struct store *store);

/* Makes all changes so far survive kill -9. Call it before telling anyone of one; it is cheap. */
void store_flush(struct store *store);
/* Calls the waiter, later and once, when all changes so far would survive a power cut. */
void store_await(struct store *store, struct store_waiter *waiter);
/* Does nothing if the waiter is not waiting. */
void store_cancel(struct store *store, struct store_waiter *waiter);
/* Why the state cannot be saved at present, or NULL. */
const char *store_trouble(const struct store *store);
