/* A timer queue whose time moves only when a test moves it. */
#pragma once

#include "util/mem.h"
#include "util/timer.h"

struct fake_clock {
	struct timers timers;
	usec_t now;
	time_t local_at_zero; /* local time, as seconds since 1970, when `now` was 0 */
};

static inline usec_t fake_clock_monotonic(const struct timers *timers)
{
	return CONTAINER_OF(timers, const struct fake_clock, timers)->now;
}

static inline void fake_clock_local_time(const struct timers *timers, struct tm *out)
{
	const struct fake_clock *clock = CONTAINER_OF(timers, const struct fake_clock, timers);
	time_t local = clock->local_at_zero + (time_t)(clock->now / SECONDS(1));

	gmtime_r(&local, out);
}

static inline usec_t fake_clock_realtime(const struct timers *timers)
{
	const struct fake_clock *clock = CONTAINER_OF(timers, const struct fake_clock, timers);

	return SECONDS(clock->local_at_zero) + clock->now;
}

/* Starts on Monday 2024-01-01 at 12:00:00. Release it with timers_release(). */
static inline void fake_clock_init(struct fake_clock *clock)
{
	static const struct clock_ops ops = { fake_clock_monotonic, fake_clock_local_time,
					      fake_clock_realtime };

	timers_init(&clock->timers, &ops);
	clock->now = SECONDS(1000);
	clock->local_at_zero = 1704110400 - 1000;
}

/* Runs each timer at its own deadline. A span of 0 runs those that are due. */
static inline void fake_clock_advance(struct fake_clock *clock, usec_t span)
{
	usec_t end = clock->now + span;

	while (timers_next(&clock->timers) <= end) {
		clock->now = MAX(clock->now, timers_next(&clock->timers));
		timers_run(&clock->timers);
	}
	clock->now = end;
}
