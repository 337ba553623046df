#include "util/calendar.h"

/* configure.ac asks for it. On a 32-bit system that takes glibc 2.34 or musl 1.2. */
_Static_assert(sizeof(time_t) == sizeof(int64_t), "time_t would overflow in 2038");

bool calendar_local(int64_t unix_seconds, struct tm *out)
{
	time_t seconds = unix_seconds;

	/* localtime_r() alone would never notice a new time zone. */
	tzset();
	return localtime_r(&seconds, out);
}

bool calendar_utc(int64_t unix_seconds, struct tm *out)
{
	time_t seconds = unix_seconds;

	return gmtime_r(&seconds, out);
}

int64_t calendar_seconds_from_utc(const struct tm *fields)
{
	struct tm scratch = *fields;

	return timegm(&scratch);
}

bool calendar_seconds_from_local(const struct tm *fields, int64_t *unix_seconds)
{
	struct tm scratch = *fields;

	scratch.tm_isdst = -1;
	/* A result of -1 is also the last second of 1969. Only success sets the weekday. */
	scratch.tm_wday = -1;

	time_t seconds = mktime(&scratch);

	if (scratch.tm_wday < 0)
		return false;
	*unix_seconds = seconds;
	return true;
}
