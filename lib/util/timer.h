/*
 * Time and timers without I/O. The daemon runs the queue from its event loop; tests give it a
 * clock of their own and run it by hand.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

typedef int64_t usec_t;

#define MSEC(count) ((usec_t)(count) * 1000)
#define SECONDS(count) ((usec_t)(count) * 1000000)
#define USEC_NEVER INT64_MAX

struct timers;

struct clock_ops {
	usec_t (*monotonic)(const struct timers *timers);
	void (*local_time)(const struct timers *timers, struct tm *out);
	usec_t (*realtime)(const struct timers *timers);
};

struct timers {
	const struct clock_ops *clock;
	struct timer **heap;
	size_t count;
	size_t capacity;
	uint64_t starts;
};

/* Embed it in its owner, and stop it before the owner is freed. */
struct timer {
	struct timers *timers;
	void (*expired)(void *context);
	void *context;
	usec_t deadline;
	uint64_t order;
	size_t position; /* in the heap, from 1; 0 while stopped */
};

void timers_init(struct timers *timers, const struct clock_ops *clock);
void timers_release(struct timers *timers);
usec_t timers_now(const struct timers *timers);
/* Since 1970. Unlike timers_now(), it goes on across a reboot, and it can jump. */
usec_t timers_realtime(const struct timers *timers);
void timers_local_time(const struct timers *timers, struct tm *out);
/* The earliest deadline, or USEC_NEVER. */
usec_t timers_next(const struct timers *timers);
/* Runs every timer that is due, those that the callbacks start included. */
void timers_run(struct timers *timers);

void timer_init(struct timer *timer, struct timers *timers, void (*expired)(void *context),
		void *context);
/* Starting a running timer moves it. */
void timer_start(struct timer *timer, usec_t delay);
void timer_start_at(struct timer *timer, usec_t deadline);
/* Runs the timer before the loop next sleeps. Such timers run in the order first asked for. */
void timer_soon(struct timer *timer);
void timer_stop(struct timer *timer);
bool timer_is_running(const struct timer *timer);
