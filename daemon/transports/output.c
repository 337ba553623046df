#include "daemon/transports/output.h"

#include <stdatomic.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "daemon/transports/device.h"
#include "host/worker.h"
#include "util/log.h"

#define RETRY_TIME SECONDS(1)
#define CLOSING_TIME SECONDS(2)

struct local_output {
	struct worker *worker;
	struct timer retry;
	char *name;
	bool complained;
	atomic_bool wanted;

	/* The worker's, during a job */
	struct device device;
	bool on;
	bool level_unknown; /* until the job has run */
	bool succeeded;
	struct error error;
};

/* Outputs that have been freed, and are yet to be turned off. */
static atomic_int closing;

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

	if (output->on && output->device.kind == DEVICE_LINES && output->device.frequency > 0)
		output->succeeded = oscillate(output);
	else
		output->succeeded = device_set(&output->device, output->on, &output->error);
	output->level_unknown = false;
}

static void on_applied(void *context);

static void start_job(void *context)
{
	struct local_output *output = context;

	output->on = output->wanted;
	output->level_unknown = true;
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

	if (output->on || output->level_unknown)
		device_set(&output->device, 0, &output->error);
	device_release(&output->device);
	free(output->name);
	free(output);
	closing--;
}

/* A PWM channel would run on without the daemon. */
__attribute__((destructor)) static void wait_for_closing(void)
{
	usec_t deadline = monotonic_now() + CLOSING_TIME;

	while (closing > 0 && monotonic_now() < deadline)
		usleep(MSEC(1));
}

void local_output_free(struct local_output *output)
{
	if (!output)
		return;
	closing++;
	timer_stop(&output->retry);
	local_output_set(output, false);
	worker_free(output->worker, destroy, output);
}
