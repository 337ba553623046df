#include "layout/day_time.h"

#include <stdlib.h>
#include <string.h>

#include "util/calendar.h"
#include "util/mem.h"

#define START_OF_2020 1577836800
/* No zone moves its clocks by more than two hours. */
#define LOOK_BACK (3 * 3600)

static int within_day(int64_t seconds)
{
	return (int)((seconds % DAY_SECONDS + DAY_SECONDS) % DAY_SECONDS);
}

static int64_t zone_offset(int64_t unix_seconds)
{
	struct tm local;

	if (!calendar_local(unix_seconds, &local))
		return 0;
	return calendar_seconds_from_utc(&local) - unix_seconds;
}

/* The first second after `before` that has the offset of `after`. */
static int64_t find_change(int64_t before, int64_t after)
{
	int64_t offset = zone_offset(after);

	while (after - before > 1) {
		int64_t middle = before + (after - before) / 2;

		if (zone_offset(middle) == offset)
			after = middle;
		else
			before = middle;
	}
	return after;
}

struct day_time day_time_at(int64_t unix_seconds)
{
	int64_t earlier = unix_seconds - (int64_t)LOOK_BACK;
	int64_t offset = zone_offset(unix_seconds);
	int64_t old_offset = zone_offset(earlier);
	struct day_time time = { unix_seconds >= START_OF_2020,
				 .second = within_day(unix_seconds + offset) };

	if (offset == old_offset)
		return time;

	int64_t changed_at = find_change(earlier, unix_seconds) + old_offset;

	if (offset > old_offset)
		time.skipped =
			(struct day_span){ within_day(changed_at), (int)(offset - old_offset) };
	else if (unix_seconds + offset < changed_at)
		time.second = within_day(changed_at - 1);
	return time;
}

static bool lies_within(struct day_span inner, struct day_span outer)
{
	return within_day(inner.start - outer.start) + inner.length <= outer.length;
}

bool day_time_is_in(const struct day_time *time, struct day_span span)
{
	struct day_span rest = { span.start + span.length, DAY_SECONDS - span.length };
	bool was_skipped = lies_within(span, time->skipped) || lies_within(rest, time->skipped);
	int second = time->second - (was_skipped ? time->skipped.length : 0);

	return within_day(second - span.start) < span.length;
}

int day_time_until_edge(const struct day_time *time, struct day_span span)
{
	int next = time->second + 1;

	return 1 + MIN(within_day(span.start - next), within_day(span.start + span.length - next));
}

/* Steps past `fewest` to two digits. Returns -1 if they are not there, or are above `highest`. */
static int take_field(const char **text, size_t fewest, int highest)
{
	size_t digits = strspn(*text, "0123456789");
	long number = digits >= fewest && digits <= 2 ? strtol(*text, NULL, 10) : -1;

	*text += digits;
	return number <= highest ? (int)number : -1;
}

bool day_time_parse(const char *text, int *second)
{
	int fields[3] = { take_field(&text, 1, 24), -1, 0 };

	for (size_t i = 1; i < ARRAY_SIZE(fields) && *text == ':'; i++) {
		text++;
		fields[i] = take_field(&text, 2, 59);
	}
	*second = fields[0] * 3600 + fields[1] * 60 + fields[2];
	return !*text && fields[0] >= 0 && fields[1] >= 0 && fields[2] >= 0 &&
	       *second <= DAY_SECONDS;
}
