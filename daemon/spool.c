#include "daemon/spool.h"

#include <string.h>

#include "host/worker.h"
#include "util/buffer.h"

#define MAX_WAITING_BYTES ((size_t)256 * 1024)
/* The loop waits for this long in each period, at most. A display waits 100 ms for an answer. */
#define PATIENCE MSEC(15)
#define PERIOD MSEC(200)
#define LAST_WAIT SECONDS(1)

/* Both buffers hold texts with their terminators. */
struct spool {
	struct worker *worker;
	void (*deliver)(const char *text);
	struct buffer waiting;
	struct buffer batch; /* the worker's while it is busy */
	usec_t period_end;
	usec_t patience; /* what is left of it in this period */
};

static void deliver_batch(void *context)
{
	const struct spool *spool = context;
	const struct buffer *batch = &spool->batch;

	for (size_t at = 0; at < batch->length; at += strlen(batch->data + at) + 1)
		spool->deliver(batch->data + at);
}

static void start_batch(void *context)
{
	struct spool *spool = context;

	buffer_release(&spool->batch);
	if (spool->waiting.length == 0)
		return;
	spool->batch = spool->waiting;
	spool->waiting = (struct buffer){ 0 };
	worker_run(spool->worker, deliver_batch, start_batch, spool);
}

static void wait_until(struct spool *spool, usec_t deadline)
{
	while (worker_is_busy(spool->worker) && worker_wait_until(spool->worker, deadline))
		continue;
}

static void wait_briefly(struct spool *spool)
{
	usec_t began = monotonic_now();

	if (began >= spool->period_end) {
		spool->period_end = began + PERIOD;
		spool->patience = PATIENCE;
	}
	wait_until(spool, began + spool->patience);
	spool->patience -= monotonic_now() - began;
}

bool spool_add(struct spool *spool, const char *text)
{
	/* A reader that is still busy with an earlier text is not waited for again. */
	wait_until(spool, 0);
	if (spool->waiting.length >= MAX_WAITING_BYTES)
		return false;
	buffer_add(&spool->waiting, text, strlen(text) + 1);
	if (worker_is_busy(spool->worker))
		return true;
	start_batch(spool);
	wait_briefly(spool);
	return true;
}

bool spool_is_empty(const struct spool *spool)
{
	return !worker_is_busy(spool->worker);
}

struct spool *spool_new(struct loop *loop, void (*deliver)(const char *text))
{
	struct spool *spool = xcalloc(1, sizeof(*spool));

	spool->worker = worker_new(loop);
	spool->deliver = deliver;
	return spool;
}

static void destroy(void *context)
{
	struct spool *spool = context;

	buffer_release(&spool->waiting);
	buffer_release(&spool->batch);
	free(spool);
}

void spool_free(struct spool *spool)
{
	if (!spool)
		return;
	wait_until(spool, monotonic_now() + LAST_WAIT);
	worker_free(spool->worker, destroy, spool);
}
