/* The event loop: libevent for descriptors and signals, and the core's timer queue on top. */
#pragma once

#include <event2/event.h>

#include "util/error.h"
#include "util/timer.h"

struct loop;

struct loop *loop_new(struct error *error);
void loop_free(struct loop *loop);
struct event_base *loop_base(struct loop *loop);
/* These are precise to the microsecond; prefer them to libevent's. */
struct timers *loop_timers(struct loop *loop);

/* Waits for one round of events and runs it. */
void loop_step(struct loop *loop);
/* Steps until loop_quit(). */
void loop_run(struct loop *loop);
void loop_quit(struct loop *loop);

usec_t monotonic_now(void);
/* Since 1970. It jumps when the clock is set, so never time anything by it. */
usec_t realtime_now(void);
