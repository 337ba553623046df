#include "layout/format_time.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "util/calendar.h"

#define CLOCK_CODES "HIMSpRTZz"
#define DATE_CODES "aAbBdeFjmuVyY%"
/* As seconds, this would be in the year 5138. JavaScript programs count milliseconds. */
#define LEAST_MILLISECONDS 1e11
#define MOST_MILLISECONDS 1e13
#define LONGEST_DURATION 1e15

/* The length of the code at `text`, such as %H or %-d, or 0. */
static size_t code_length(const char *text)
{
	size_t letter = text[1] == '-' ? 2 : 1;

	return text[letter] && strchr(CLOCK_CODES DATE_CODES, text[letter]) ? letter + 1 : 0;
}

size_t time_pattern_length(const char *text)
{
	size_t length = 0;

	if (*text != '%')
		return 0;
	while (text[length] && !strchr("{}", text[length])) {
		size_t step = text[length] == '%' ? code_length(text + length) : 1;

		if (step == 0)
			return 0;
		length += step;
	}
	return length;
}

size_t duration_pattern_length(const char *text)
{
	static const char *const patterns[] = { "h:mm}",     "hh:mm}", "h:mm:ss}",
						"hh:mm:ss}", "m:ss}",  "mm:ss}" };

	for (size_t i = 0; i < ARRAY_SIZE(patterns); i++) {
		if (strncmp(text, patterns[i], strlen(patterns[i])) == 0)
			return strlen(patterns[i]) - 1;
	}
	return 0;
}

/* Reads exactly `count` digits, after `separator` if that is there. */
static bool read_digits(const char **text, char separator, int count, int most, int *number)
{
	const char *digit = *text + (separator && **text == separator);
	int value = 0;

	for (; count > 0; count--, digit++) {
		if (!isdigit((unsigned char)*digit))
			return false;
		value = value * 10 + *digit - '0';
	}
	if (value > most)
		return false;
	*text = digit;
	*number = value;
	return true;
}

static bool read_date(const char **text, struct tm *fields)
{
	struct tm carried;

	if (!read_digits(text, 0, 4, 9999, &fields->tm_year) ||
	    !read_digits(text, '-', 2, 12, &fields->tm_mon) ||
	    !read_digits(text, '-', 2, 31, &fields->tm_mday))
		return false;
	fields->tm_year -= 1900;
	fields->tm_mon--;
	/* 30 February would come back as a day in March. */
	return calendar_utc(calendar_seconds_from_utc(fields), &carried) &&
	       carried.tm_mon == fields->tm_mon;
}

static bool read_time_of_day(const char **text, struct tm *fields)
{
	if (!**text || !strchr("Tt ", **text))
		return false;
	(*text)++;
	if (!read_digits(text, 0, 2, 23, &fields->tm_hour) ||
	    !read_digits(text, ':', 2, 59, &fields->tm_min))
		return false;
	if (read_digits(text, ':', 2, 60, &fields->tm_sec) && (**text == '.' || **text == ','))
		*text += 1 + strspn(*text + 1, "0123456789");
	return true;
}

/* Reads all that is left, as seconds ahead of UTC. */
static bool read_zone(const char *text, int *ahead)
{
	text += *text == ' ';

	int sign = *text == '-' ? -1 : 1;
	int hours = 0;
	int minutes = 0;

	if (*text == '+' || *text == '-') {
		text++;
		if (!read_digits(&text, 0, 2, 23, &hours))
			return false;
		read_digits(&text, ':', 2, 59, &minutes);
	} else if (*text == 'Z' || *text == 'z') {
		text++;
	}
	*ahead = sign * (hours * 3600 + minutes * 60);
	return !*text;
}

static bool shows_time_of_day(const char *pattern)
{
	for (; *pattern != '}'; pattern += *pattern == '%' ? code_length(pattern) : 1) {
		if (*pattern == '%' && strchr(CLOCK_CODES, pattern[code_length(pattern) - 1]))
			return true;
	}
	return false;
}

/* A time with no zone is local, as Tasmota and rtl_433 send it. */
static bool read_iso_8601(const char *text, const char *pattern, int64_t *seconds)
{
	struct tm fields = { 0 };
	int ahead = 0;

	if (!read_date(&text, &fields))
		return false;
	if (!*text) {
		fields.tm_hour = 12;
		return !shows_time_of_day(pattern) && calendar_seconds_from_local(&fields, seconds);
	}
	if (!read_time_of_day(&text, &fields) || !read_zone(text, &ahead))
		return false;
	if (!*text)
		return calendar_seconds_from_local(&fields, seconds);
	*seconds = calendar_seconds_from_utc(&fields) - ahead;
	return true;
}

static bool read_unix_time(double number, int64_t *seconds)
{
	/* Devices send 0 for never. */
	if (number <= 0 || number >= MOST_MILLISECONDS)
		return false;
	*seconds = (int64_t)(number < LEAST_MILLISECONDS ? number : number / 1000);
	return true;
}

/* One checked code at a time, so that the user's text is never strftime()'s format. */
static void add_code(const char *code, size_t length, const struct tm *local, struct buffer *out)
{
	char format[4] = "";
	char text[64];

	memcpy(format, code, length);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
	buffer_add(out, text, strftime(text, sizeof(text), format, local));
#pragma GCC diagnostic pop
}

/* Such as 20260701, which as Unix seconds would be a day in 1970. */
static bool is_basic_date(const char *text)
{
	return strlen(text) == strlen("YYYYMMDD") && read_date(&text, &(struct tm){ 0 });
}

bool time_write(const char *pattern, const char *text, const double *seconds, struct buffer *out)
{
	int64_t unix_time = 0;
	struct tm local;

	if (!(seconds && !is_basic_date(text) ? read_unix_time(*seconds, &unix_time)
					      : read_iso_8601(text, pattern, &unix_time)) ||
	    !calendar_local(unix_time, &local))
		return false;
	while (*pattern != '}') {
		size_t length = *pattern == '%' ? code_length(pattern) : 1;

		if (*pattern == '%')
			add_code(pattern, length, &local, out);
		else
			buffer_add(out, pattern, 1);
		pattern += length;
	}
	return true;
}

/* Like a clock, it drops what is finer than its last place. */
bool duration_write(const char *pattern, double seconds, struct buffer *out)
{
	if (fabs(seconds) >= LONGEST_DURATION)
		return false;

	size_t width = strcspn(pattern, ":");
	bool has_three_parts = pattern[width + strlen(":mm")] == ':';
	bool ends_in_minutes = *pattern == 'h' && !has_three_parts;
	int64_t count = (int64_t)fabs(seconds) / (ends_in_minutes ? 60 : 1);

	buffer_printf(out, "%s%0*" PRId64, seconds < 0 && count > 0 ? "-" : "", (int)width,
		      count / (has_three_parts ? 3600 : 60));
	if (has_three_parts)
		buffer_printf(out, ":%02d", (int)(count / 60 % 60));
	buffer_printf(out, ":%02d", (int)(count % 60));
	return true;
}
