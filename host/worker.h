/* A thread for what can stall: DNS, fsync, an I2C transfer. It runs one job at a time. */
#pragma once

#include "host/loop.h"

#define WORKER_RETIRE_TIME MSEC(2500)

struct worker;

typedef void worker_fn(void *context);

/* Aborts, as for memory, if the system has no thread or descriptor to give. */
struct worker *worker_new(struct loop *loop);
/* True from worker_run() until just before `done` is called. */
bool worker_is_busy(const struct worker *worker);
/* Calls `work` on the thread, then `done` on the loop. `context` is the thread's in between. */
void worker_run(struct worker *worker, worker_fn *work, worker_fn *done, void *context);
/* Blocks until the job, if any, is over and its `done` has run. For shutting down. */
void worker_wait(struct worker *worker);
/* The same, but false if the job is not over by `deadline`, on the monotonic clock. */
bool worker_wait_until(struct worker *worker, usec_t deadline);
/*
 * Never blocks, and calls no `done`. `release`, which may be NULL, is called with `context` once
 * no job is running: at once, or later on the thread.
 */
void worker_free(struct worker *worker, worker_fn *release, void *context);
/* The same, for a `release` that can stall and must be waited for: it always runs on the thread. */
void worker_retire(struct worker *worker, worker_fn *release, void *context);
/*
 * Blocks until every retired worker has ended, for WORKER_RETIRE_TIME at most. Call it before
 * exiting, with NULL, or from a job of `caller` that needs a device which they may still have.
 */
void worker_await_retired(const struct worker *caller);
