#include "daemon/store.h"

#include <string.h>

#include "daemon/journal.h"
#include "host/worker.h"
#include "util/log.h"

/* An SD card gets one fsync in this time, however fast values change. */
#define SNAPSHOT_INTERVAL SECONDS(30)
/* Lets a burst of changes end before it is saved. */
#define SNAPSHOT_DELAY SECONDS(5)
#define RETRY_INTERVAL SECONDS(2)

/* `text`, `durability`, `result` and the store's `dir` are the worker's while it is busy. */
struct snapshot {
	struct worker *worker;
	struct buffer text;
	enum durability durability;
	int result;
	int failure;
	uint64_t started; /* how many */
	usec_t started_at;
	bool outdated;
	bool urgent;
	struct timer timer;
};

struct store {
	struct state *state;
	struct timers *timers;
	struct state_dir dir;
	struct journal *journal; /* NULL if nothing is kept */
	struct timer flush;
	struct timer journal_retry;
	struct snapshot snapshot;
	TAILQ_HEAD(, store_waiter) waiters;
	struct error trouble; /* with no text if there is none */
};

static void review_trouble(struct store *store)
{
	int journal = journal_failure(store->journal);
	int failure = store->snapshot.failure ? store->snapshot.failure : journal;
	bool had_trouble = store->trouble.text[0] != '\0';

	store->trouble.text[0] = '\0';
	if (failure)
		error_set(&store->trouble, ERROR_STORAGE, "cannot write to %s: %s",
			  store->snapshot.failure ? store->dir.path
						  : journal_directory(store->journal),
			  strerror(failure));
	if (failure && !had_trouble)
		log_error("%s; carrying on, and saving as soon as that works", store->trouble.text);
	else if (!failure && had_trouble)
		log_info("the state is being saved again");
	if (journal && !timer_is_running(&store->journal_retry))
		timer_start(&store->journal_retry, RETRY_INTERVAL);
}

void store_flush(struct store *store)
{
	if (!store->journal) {
		state_drop_changes(store->state);
		return;
	}
	journal_append(store->journal);
	if (journal_failure(store->journal) && !timer_is_running(&store->journal_retry))
		review_trouble(store);
}

static void on_flush_due(void *context)
{
	store_flush(context);
}

static void retry_journal(void *context)
{
	struct store *store = context;

	journal_restart(store->journal);
	review_trouble(store);
}

static void schedule_snapshot(struct store *store)
{
	struct snapshot *snapshot = &store->snapshot;

	if (snapshot->urgent)
		timer_soon(&snapshot->timer);
	else if (snapshot->outdated && !timer_is_running(&snapshot->timer))
		timer_start_at(&snapshot->timer, MAX(timers_now(store->timers) + SNAPSHOT_DELAY,
						     snapshot->started_at + SNAPSHOT_INTERVAL));
}

static void tell_waiters(struct store *store)
{
	struct error error = store->trouble;
	struct store_waiter *waiter;

	while ((waiter = TAILQ_FIRST(&store->waiters)) &&
	       waiter->snapshot <= store->snapshot.started) {
		store_cancel(store, waiter);
		waiter->durable(waiter, store->snapshot.failure ? &error : NULL);
	}
}

static void write_snapshot(void *context)
{
	struct store *store = context;
	struct snapshot *snapshot = &store->snapshot;

	snapshot->result =
		state_dir_save_snapshot(&store->dir, &snapshot->text, snapshot->durability);
}

/* Takes the outcome of a write to the state directory. */
static void note_saving(struct store *store, int failure)
{
	store->snapshot.failure = failure;
	store->snapshot.outdated |= failure != 0;
	state_dir_report(&store->dir);
	journal_follow(store->journal, &store->dir.stamp);
	review_trouble(store);
}

static void on_snapshot_written(void *context)
{
	struct store *store = context;
	struct snapshot *snapshot = &store->snapshot;

	buffer_release(&snapshot->text);
	note_saving(store, snapshot->result);
	tell_waiters(store);
	schedule_snapshot(store);
}

static void on_snapshot_timer(void *context)
{
	struct store *store = context;
	struct snapshot *snapshot = &store->snapshot;

	if (worker_is_busy(snapshot->worker))
		return;

	bool needed = snapshot->outdated || snapshot->durability != SURVIVES_BY_NAME;

	snapshot->durability = snapshot->urgent ? SURVIVES_BY_NAME : SURVIVES_POWER_CUT;
	snapshot->urgent = snapshot->outdated = false;
	snapshot->started++;
	if (!needed || !store->journal) {
		tell_waiters(store);
		return;
	}
	snapshot->started_at = timers_now(store->timers);
	store_flush(store);
	state_write_all(store->state, &snapshot->text);
	worker_run(snapshot->worker, write_snapshot, on_snapshot_written, store);
}

static void on_change(void *context, bool urgent)
{
	struct store *store = context;

	timer_soon(&store->flush);
	store->snapshot.outdated = true;
	store->snapshot.urgent |= urgent;
	schedule_snapshot(store);
}

static void store_free(struct store *store)
{
	timer_stop(&store->flush);
	timer_stop(&store->journal_retry);
	timer_stop(&store->snapshot.timer);
	worker_free(store->snapshot.worker, NULL, NULL);
	journal_free(store->journal);
	state_dir_close(&store->dir);
	state_free(store->state);
	free(store);
}

/* Brings the journal into the state directory. It blocks, so no display may be running. */
static int save_journal(struct store *store)
{
	AUTO_BUFFER all = { 0 };

	state_write_all(store->state, &all);
	return state_dir_save_journal(&store->dir, &all);
}

static bool load(struct store *store, const char *directory, const char *runtime_directory,
		 struct error *error)
{
	if (!state_dir_open(&store->dir, directory, store->state, error))
		return false;
	store->journal = journal_new(store->state, runtime_directory, directory);
	if (!journal_load(store->journal, &store->dir.stamp, error))
		return false;
	note_saving(store, save_journal(store));
	/* After a kill, what was loaded may be in the journal alone. */
	store->snapshot.outdated |= json_object_size(state_displays(store->state)) > 0;
	schedule_snapshot(store);
	return true;
}

struct store *store_open(struct loop *loop, const char *directory, const char *runtime_directory,
			 struct error *error)
{
	struct store *store = xcalloc(1, sizeof(*store));

	store->state = state_new();
	store->timers = loop_timers(loop);
	store->snapshot.worker = worker_new(loop);
	store->snapshot.started_at = -SNAPSHOT_INTERVAL;
	TAILQ_INIT(&store->waiters);
	timer_init(&store->flush, store->timers, on_flush_due, store);
	timer_init(&store->journal_retry, store->timers, retry_journal, store);
	timer_init(&store->snapshot.timer, store->timers, on_snapshot_timer, store);
	if (directory && !load(store, directory, runtime_directory, error)) {
		store_free(store);
		return NULL;
	}
	state_watch(store->state, on_change, store);
	return store;
}

void store_close(struct store *store)
{
	if (!store)
		return;
	store_flush(store);
	worker_wait(store->snapshot.worker);
	if (store->snapshot.outdated) {
		store->snapshot.urgent = true;
		on_snapshot_timer(store);
		worker_wait(store->snapshot.worker);
	}
	if (store->journal && save_journal(store) == 0)
		journal_remove(store->journal);
	store_free(store);
}

struct state *store_state(struct store *store)
{
	return store->state;
}

void store_await(struct store *store, struct store_waiter *waiter)
{
	store_cancel(store, waiter);
	waiter->snapshot = store->snapshot.started + 1;
	TAILQ_INSERT_TAIL(&store->waiters, waiter, link);
	store->snapshot.urgent = true;
	schedule_snapshot(store);
}

void store_cancel(struct store *store, struct store_waiter *waiter)
{
	if (waiter->snapshot)
		TAILQ_REMOVE(&store->waiters, waiter, link);
	waiter->snapshot = 0;
}

const char *store_trouble(const struct store *store)
{
	return store->trouble.text[0] ? store->trouble.text : NULL;
}
