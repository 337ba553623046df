#include "host/loop.h"

#include <errno.h>
#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "util/calendar.h"

struct loop {
	struct event_base *base;
	struct timers timers;
	struct event *alarm;
	int alarm_fd;
	usec_t alarm_at;
	bool quitting;
};

static usec_t read_clock(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return SECONDS(now.tv_sec) + now.tv_nsec / 1000;
}

usec_t monotonic_now(void)
{
	return read_clock(CLOCK_MONOTONIC);
}

usec_t realtime_now(void)
{
	return read_clock(CLOCK_REALTIME);
}

static usec_t read_monotonic(const struct timers *timers UNUSED)
{
	return monotonic_now();
}

static void read_local_time(const struct timers *timers UNUSED, struct tm *out)
{
	calendar_local(realtime_now() / SECONDS(1), out);
}

static usec_t read_realtime(const struct timers *timers UNUSED)
{
	return realtime_now();
}

static const struct clock_ops system_clock = { read_monotonic, read_local_time, read_realtime };

static void on_alarm(evutil_socket_t fd, short what UNUSED, void *context)
{
	struct loop *loop = context;
	uint64_t expirations;

	if (read(fd, &expirations, sizeof(expirations)) > 0)
		loop->alarm_at = USEC_NEVER;
}

/* Only ever brought forward: one early wake-up costs less than a system call for each time-out. */
static void set_alarm(struct loop *loop, usec_t deadline)
{
	if (deadline >= loop->alarm_at)
		return;

	usec_t at = MAX(deadline, 1);
	struct itimerspec setting = {
		.it_value = { (time_t)(at / SECONDS(1)), (long)(at % SECONDS(1)) * 1000 },
	};

	timerfd_settime(loop->alarm_fd, TFD_TIMER_ABSTIME, &setting, NULL);
	loop->alarm_at = deadline;
}

struct loop *loop_new(struct error *error)
{
	struct loop *loop = xcalloc(1, sizeof(*loop));

	timers_init(&loop->timers, &system_clock);
	loop->alarm_at = USEC_NEVER;
	loop->alarm_fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
	loop->base = event_base_new();
	if (loop->base && loop->alarm_fd >= 0)
		loop->alarm =
			event_new(loop->base, loop->alarm_fd, EV_READ | EV_PERSIST, on_alarm, loop);
	if (!loop->alarm || event_add(loop->alarm, NULL) < 0) {
		error_set(error, ERROR_FAILED, "cannot start the event loop: %s", strerror(errno));
		loop_free(loop);
		return NULL;
	}
	return loop;
}

void loop_free(struct loop *loop)
{
	if (!loop)
		return;
	if (loop->alarm)
		event_free(loop->alarm);
	if (loop->base)
		event_base_free(loop->base);
	if (loop->alarm_fd >= 0)
		close(loop->alarm_fd);
	timers_release(&loop->timers);
	free(loop);
}

struct event_base *loop_base(struct loop *loop)
{
	return loop->base;
}

struct timers *loop_timers(struct loop *loop)
{
	return &loop->timers;
}

void loop_step(struct loop *loop)
{
	set_alarm(loop, timers_next(&loop->timers));
	event_base_loop(loop->base, EVLOOP_ONCE);
	timers_run(&loop->timers);
}

void loop_run(struct loop *loop)
{
	while (!loop->quitting)
		loop_step(loop);
	loop->quitting = false;
}

void loop_quit(struct loop *loop)
{
	loop->quitting = true;
}
