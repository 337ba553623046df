#include "daemon/transports/output.h"

#include <stdatomic.h>
#include <sys/prctl.h>

#include "daemon/transports/device.h"
#include "host/worker.h"
#include "util/log.h"

#define RETRY_TIME SECONDS(1)

struct local_output {
	struct worker *worker;
	struct timer retry;
	char *name;
	bool complained;
	atomic_bool wanted;

	/* The worker's, during a job */
	struct device device;
	bool on;
	bool succeeded;
	struct error error;
};

static struct timespec to_timespec(usec_t time)
{
	return (struct timespec){ (time_t)(time / SECONDS(1)), (long)(time % SECONDS(1) * 1000) };
}

/* Makes the square wave by hand, for as long as it is wanted. */
static bool oscillate(struct local_output *output)
{
	usec_t half_period = SECONDS(1) / 2 / output->device.frequency;
	usec_t edge = monotonic_now();
	unsigned int level = 0;

	prctl(PR_SET_TIMERSLACK, 1);
	do {
		level = !level;
		if (!device_set(&output->device, level, &output->error))
			return false;
		edge = MAX(edge + half_period, monotonic_now());

		struct timespec until = to_timespec(edge);

		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
	} while (level || output->wanted);
	output->on = false;
	return true;
}

static void apply(void *context)
{
	struct local_output *output = context;

	/* An output that a reload has replaced may be about to turn the same channel off. */
	if (output->device.fd < 0)
		worker_await_retired(output->worker);
	if (output->on && output->device.kind == DEVICE_LINES && output->device.frequency > 0)
		output->succeeded = oscillate(output);
	else
		output->succeeded = device_set(&output->device, output->on, &output->error);
}

static void on_applied(void *context);

static void start_job(void *context)
{
	struct local_output *output = context;

	output->on = output->wanted;
	worker_run(output->worker, apply, on_applied, output);
}

static void on_applied(void *context)
{
	struct local_output *output = context;

	if (!output->succeeded && !output->complained)
		log_warning("%s: %s; will keep trying", output->name, output->error.text);
	output->complained = !output->succeeded;
	if (!output->succeeded)
		timer_start(&output->retry, RETRY_TIME);
	else if (output->on != output->wanted)
		start_job(output);
}

void local_output_set(struct local_output *output, bool on)
{
	output->wanted = on;
	if (worker_is_busy(output->worker))
		return;
	timer_stop(&output->retry);
	start_job(output);
}

struct local_output *local_output_new(struct loop *loop, const struct output_wiring *wiring,
				      const char *display, const char *what)
{
	if (wiring->kind == OUTPUT_NONE)
		return NULL;

	struct local_output *output = xcalloc(1, sizeof(*output));

	output->name = xasprintf("%s: %s", display, what);
	output->device = device_for_output(wiring);
	output->worker = worker_new(loop);
	timer_init(&output->retry, loop_timers(loop), start_job, output);
	start_job(output);
	return output;
}

static void destroy(void *context)
{
	struct local_output *output = context;

	device_set(&output->device, 0, &output->error);
	device_release(&output->device);
	free(output->name);
	free(output);
}

void local_output_free(struct local_output *output)
{
	if (!output)
		return;
	timer_stop(&output->retry);
	output->wanted = false;
	worker_retire(output->worker, destroy, output);
}
