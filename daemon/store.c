#include "daemon/store.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "daemon/state_dir.h"
#include "host/file.h"
#include "host/worker.h"
#include "util/log.h"

/* An SD card gets one fsync in this time, however fast values change. */
#define SNAPSHOT_INTERVAL SECONDS(30)
/* Lets a burst of changes end before it is saved. */
#define SNAPSHOT_DELAY SECONDS(5)
#define RETRY_INTERVAL SECONDS(2)
#define JOURNAL_GROWTH ((size_t)1024 * 1024)

struct journal {
	int fd;	     /* -1 if it must be started anew */
	size_t room; /* until then */
	int failure; /* an errno */
	struct buffer line;
	struct timer timer;
};

/* `text`, `durability` and `result` are the worker's while it is busy. */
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
	struct state_dir dir; /* with no path if nothing is kept */
	struct journal journal;
	struct snapshot snapshot;
	TAILQ_HEAD(, store_waiter) waiters;
	struct error trouble; /* with no text if there is none */
};

static void review_trouble(struct store *store)
{
	int failure = store->journal.failure ? store->journal.failure : store->snapshot.failure;
	bool had_trouble = store->trouble.text[0] != '\0';

	store->trouble.text[0] = '\0';
	if (failure)
		error_set(&store->trouble, ERROR_STORAGE, "cannot write to %s: %s", store->dir.path,
			  strerror(failure));
	if (failure && !had_trouble)
		log_error("%s; carrying on, and saving as soon as that works", store->trouble.text);
	else if (!failure && had_trouble)
		log_info("the state is being saved again");
}

static void close_journal(struct journal *journal)
{
	if (journal->fd >= 0)
		close(journal->fd);
	journal->fd = -1;
}

static void break_journal(struct store *store)
{
	store->journal.failure = errno;
	close_journal(&store->journal);
	timer_start(&store->journal.timer, RETRY_INTERVAL);
	review_trouble(store);
}

/* A journal's first line holds everything, so it does not depend on the snapshot. */
static void restart_journal(struct store *store)
{
	struct journal *journal = &store->journal;
	AUTO_BUFFER all = { 0 };

	close_journal(journal);
	state_write_all(store->state, &all);
	if (state_dir_is_ready(&store->dir))
		journal->fd = state_dir_replace(&store->dir, JOURNAL_FILE, &all, SURVIVES_KILL);
	if (journal->fd < 0) {
		break_journal(store);
		return;
	}
	journal->room = all.length + JOURNAL_GROWTH;
	journal->failure = 0;
	review_trouble(store);
}

void store_flush(struct store *store)
{
	struct journal *journal = &store->journal;

	buffer_clear(&journal->line);
	if (!state_write_changes(store->state, &journal->line) || journal->fd < 0)
		return;
	if (journal->line.length > journal->room)
		restart_journal(store);
	else if (file_write_all(journal->fd, journal->line.data, journal->line.length))
		journal->room -= journal->line.length;
	else
		break_journal(store);
}

static void on_journal_timer(void *context)
{
	struct store *store = context;

	if (store->journal.failure)
		restart_journal(store);
	else
		store_flush(store);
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
	int fd = state_dir_replace(&store->dir, SNAPSHOT_FILE, &snapshot->text,
				   snapshot->durability);

	snapshot->result = fd < 0 ? errno : 0;
	if (fd >= 0)
		close(fd);
}

static void on_snapshot_written(void *context)
{
	struct store *store = context;
	struct snapshot *snapshot = &store->snapshot;

	buffer_release(&snapshot->text);
	snapshot->failure = snapshot->result;
	snapshot->outdated |= snapshot->failure != 0;
	review_trouble(store);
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
	if (!needed || !store->dir.path) {
		tell_waiters(store);
		return;
	}
	snapshot->started_at = timers_now(store->timers);
	state_dir_forget_if_deleted(&store->dir);
	if (file_is_deleted(store->journal.fd))
		restart_journal(store);
	if (!state_dir_is_ready(&store->dir)) {
		snapshot->result = errno;
		on_snapshot_written(store);
		return;
	}
	store_flush(store);
	state_write_all(store->state, &snapshot->text);
	worker_run(snapshot->worker, write_snapshot, on_snapshot_written, store);
}

static void on_change(void *context, bool urgent)
{
	struct store *store = context;

	if (!store->journal.failure)
		timer_soon(&store->journal.timer);
	else
		store_flush(store); /* drops the line: the journal's restart will hold it all */
	store->snapshot.outdated = true;
	store->snapshot.urgent |= urgent;
	schedule_snapshot(store);
}

static void store_free(struct store *store)
{
	timer_stop(&store->journal.timer);
	timer_stop(&store->snapshot.timer);
	worker_free(store->snapshot.worker, NULL, NULL);
	close_journal(&store->journal);
	buffer_release(&store->journal.line);
	state_dir_close(&store->dir);
	state_free(store->state);
	free(store);
}

struct store *store_open(struct loop *loop, const char *directory, struct error *error)
{
	struct store *store = xcalloc(1, sizeof(*store));

	store->state = state_new();
	store->timers = loop_timers(loop);
	store->journal.fd = -1;
	store->snapshot.worker = worker_new(loop);
	store->snapshot.started_at = -SNAPSHOT_INTERVAL;
	TAILQ_INIT(&store->waiters);
	timer_init(&store->journal.timer, store->timers, on_journal_timer, store);
	timer_init(&store->snapshot.timer, store->timers, on_snapshot_timer, store);
	if (directory && !state_dir_open(&store->dir, directory, store->state, error)) {
		store_free(store);
		return NULL;
	}
	if (directory)
		restart_journal(store);
	/* After a kill, what was loaded may be in the journal alone. */
	if (json_object_size(state_displays(store->state)) > 0)
		on_change(store, false);
	state_watch(store->state, on_change, store);
	return store;
}

void store_close(struct store *store)
{
	if (!store)
		return;
	worker_wait(store->snapshot.worker);
	on_journal_timer(store);
	if (store->snapshot.outdated) {
		store->snapshot.urgent = true;
		on_snapshot_timer(store);
		worker_wait(store->snapshot.worker);
	}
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
