#include "host/worker.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "util/log.h"

#define STACK_BYTES ((size_t)512 * 1024)

struct worker {
	pthread_t thread;
	int finished_fd;
	struct event *finished;
	worker_fn *done; /* set while busy */

	pthread_mutex_t lock; /* guards what follows */
	pthread_cond_t changed;
	worker_fn *work; /* set until the job is over */
	void *context;
	bool quitting;
	bool abandoned;
	atomic_bool retired;
	worker_fn *release;
	void *release_context;
};

/* How many retired workers are yet to end. */
static atomic_int retiring;

static void destroy(struct worker *worker)
{
	bool retired = worker->retired;

	if (worker->release)
		worker->release(worker->release_context);
	close(worker->finished_fd);
	pthread_cond_destroy(&worker->changed);
	pthread_mutex_destroy(&worker->lock);
	free(worker);
	if (retired)
		retiring--;
}

static void *run_jobs(void *context)
{
	struct worker *worker = context;

	pthread_mutex_lock(&worker->lock);
	while (!worker->quitting) {
		worker_fn *work = worker->work;

		if (!work) {
			pthread_cond_wait(&worker->changed, &worker->lock);
			continue;
		}
		pthread_mutex_unlock(&worker->lock);
		work(worker->context);
		pthread_mutex_lock(&worker->lock);
		worker->work = NULL;
		eventfd_write(worker->finished_fd, 1);
		pthread_cond_broadcast(&worker->changed);
	}
	pthread_mutex_unlock(&worker->lock);
	if (worker->abandoned)
		destroy(worker);
	return NULL;
}

void worker_wait(struct worker *worker)
{
	worker_fn *done = worker->done;
	eventfd_t count;

	pthread_mutex_lock(&worker->lock);
	while (worker->work)
		pthread_cond_wait(&worker->changed, &worker->lock);
	pthread_mutex_unlock(&worker->lock);
	eventfd_read(worker->finished_fd, &count);
	worker->done = NULL;
	if (done)
		done(worker->context);
}

bool worker_wait_until(struct worker *worker, usec_t deadline)
{
	usec_t at = MAX(deadline, 0);
	struct timespec until = { (time_t)(at / SECONDS(1)), (long)(at % SECONDS(1)) * 1000 };
	int late = 0;

	pthread_mutex_lock(&worker->lock);
	while (worker->work && !late)
		late = pthread_cond_clockwait(&worker->changed, &worker->lock, CLOCK_MONOTONIC,
					      &until);
	bool over = !worker->work;
	pthread_mutex_unlock(&worker->lock);
	if (over)
		worker_wait(worker);
	return over;
}

static void on_finished(evutil_socket_t fd, short what UNUSED, void *context)
{
	eventfd_t count;

	if (eventfd_read(fd, &count) == 0)
		worker_wait(context);
}

static bool start_thread(struct worker *worker)
{
	pthread_attr_t attributes;
	sigset_t all_signals;

	sigfillset(&all_signals);
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_BYTES);
	pthread_attr_setsigmask_np(&attributes, &all_signals);
	int failure = pthread_create(&worker->thread, &attributes, run_jobs, worker);
	pthread_attr_destroy(&attributes);
	return failure == 0;
}

struct worker *worker_new(struct loop *loop)
{
	struct worker *worker = xcalloc(1, sizeof(*worker));

	pthread_mutex_init(&worker->lock, NULL);
	pthread_cond_init(&worker->changed, NULL);
	worker->finished_fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
	worker->finished = event_new(loop_base(loop), worker->finished_fd, EV_READ | EV_PERSIST,
				     on_finished, worker);
	if (worker->finished_fd < 0 || !worker->finished || event_add(worker->finished, NULL) < 0 ||
	    !start_thread(worker)) {
		log_error("cannot start a worker thread");
		abort();
	}
	return worker;
}

bool worker_is_busy(const struct worker *worker)
{
	return worker->done != NULL;
}

void worker_run(struct worker *worker, worker_fn *work, worker_fn *done, void *context)
{
	worker->done = done;
	pthread_mutex_lock(&worker->lock);
	worker->work = work;
	worker->context = context;
	pthread_cond_broadcast(&worker->changed);
	pthread_mutex_unlock(&worker->lock);
}

void worker_free(struct worker *worker, worker_fn *release, void *context)
{
	pthread_t thread = worker->thread;

	event_free(worker->finished);
	pthread_mutex_lock(&worker->lock);
	bool abandoned = worker->work || worker->retired;
	worker->quitting = true;
	worker->abandoned = abandoned;
	worker->release = release;
	worker->release_context = context;
	pthread_cond_broadcast(&worker->changed);
	pthread_mutex_unlock(&worker->lock);

	if (abandoned) {
		pthread_detach(thread);
		return;
	}
	pthread_join(thread, NULL);
	destroy(worker);
}

void worker_retire(struct worker *worker, worker_fn *release, void *context)
{
	retiring++;
	worker->retired = true;
	worker_free(worker, release, context);
}

void worker_await_retired(const struct worker *caller)
{
	usec_t deadline = monotonic_now() + WORKER_RETIRE_TIME;

	/* A caller that has been retired meanwhile would be waiting for itself. */
	while (retiring > 0 && !(caller && caller->retired) && monotonic_now() < deadline)
		usleep(MSEC(1));
}
