/*
 * Dates and times of day, to and from seconds since 1970. No time_t appears here, because its
 * width depends on the system and on how a file was compiled.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

/* These fail if the year does not fit in a struct tm. */
bool calendar_local(int64_t unix_seconds, struct tm *out);
bool calendar_utc(int64_t unix_seconds, struct tm *out);

/*
 * Both read the fields from tm_sec to tm_year, and carry one that is out of range into the next.
 * Whether daylight saving applies follows from the date: tm_isdst is ignored.
 */
int64_t calendar_seconds_from_utc(const struct tm *fields);
bool calendar_seconds_from_local(const struct tm *fields, int64_t *unix_seconds);
