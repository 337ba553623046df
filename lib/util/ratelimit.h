/* Allows `burst` events in each `interval`. Initialise those two and leave the rest zero. */
#pragma once

#include "util/timer.h"

struct ratelimit {
	usec_t interval;
	unsigned int burst;
	usec_t window_end;
	unsigned int used;
	unsigned int suppressed; /* for the owner to report and reset */
};

static inline bool ratelimit_allow(struct ratelimit *limit, usec_t now)
{
	if (now >= limit->window_end) {
		limit->window_end = now + limit->interval;
		limit->used = 0;
	}
	if (limit->used >= limit->burst) {
		limit->suppressed++;
		return false;
	}
	limit->used++;
	return true;
}
