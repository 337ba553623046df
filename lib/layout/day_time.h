/* The local time of day, read so that daylight saving neither doubles nor skips a span of it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define DAY_SECONDS (24 * 3600)

/* In seconds. It may run past midnight. */
struct day_span {
	int start;
	int length;
};

struct day_time {
	bool is_known; /* false while the clock has plainly never been set */
	int second;
	struct day_span skipped; /* by a change to daylight saving just now; else empty */
};

/* While an hour is repeated, the time stays at the last second of its first pass. */
struct day_time day_time_at(int64_t unix_seconds);
/* A span that was skipped as a whole is made up for right after the change. */
bool day_time_is_in(const struct day_time *time, struct day_span span);
/* In how many seconds the span next starts or ends. At least 1. */
int day_time_until_edge(const struct day_time *time, struct day_span span);
/* Reads "6:30" or "06:30:15", up to "24:00". */
bool day_time_parse(const char *text, int *second);
