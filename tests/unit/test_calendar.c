/* Dates after January 2038. What makes this worth running is the armhf tier. */
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/unit/rig.h"
#include "util/calendar.h"

#define NOON_2040 INT64_C(2224756800) /* 1 July, UTC */
#define BERLIN "CET-1CEST,M3.5.0,M10.5.0/3"

static void assert_fields(const struct tm *fields, const char *expected)
{
	char text[32];

	strftime(text, sizeof(text), "%a %F %T", fields);
	assert_string_equal(text, expected);
}

static void test_utc_both_ways(void **state UNUSED)
{
	struct tm fields;

	assert_true(calendar_utc(INT64_C(1) << 31, &fields));
	assert_fields(&fields, "Tue 2038-01-19 03:14:08");
	assert_true(calendar_seconds_from_utc(&fields) == INT64_C(1) << 31);
	assert_true(calendar_utc(INT64_C(1) << 32, &fields));
	assert_fields(&fields, "Sun 2106-02-07 06:28:16");
	assert_false(calendar_utc(INT64_MAX, &fields));
}

static void test_local_time_follows_the_zone_and_its_summer(void **state UNUSED)
{
	struct tm fields;
	int64_t seconds;

	setenv("TZ", BERLIN, true);
	assert_true(calendar_local(NOON_2040, &fields));
	assert_fields(&fields, "Sun 2040-07-01 14:00:00");
	fields.tm_isdst = 0;
	assert_true(calendar_seconds_from_local(&fields, &seconds));
	assert_true(seconds == NOON_2040);

	setenv("TZ", "UTC0", true);
	assert_true(calendar_local(NOON_2040, &fields));
	assert_fields(&fields, "Sun 2040-07-01 12:00:00");
}

static void test_the_last_second_of_1969_is_no_failure(void **state UNUSED)
{
	const struct tm beyond = { .tm_year = INT32_MAX, .tm_mon = INT32_MAX };
	struct tm fields;
	int64_t seconds;

	setenv("TZ", "UTC0", true);
	assert_true(calendar_utc(-1, &fields));
	assert_true(calendar_seconds_from_local(&fields, &seconds));
	assert_true(seconds == -1);
	assert_false(calendar_seconds_from_local(&beyond, &seconds));
}

/* With a 32-bit time_t, stat() fails on such a file. */
static void test_a_file_from_2040(void **state UNUSED)
{
	const struct timespec times[2] = { { .tv_sec = NOON_2040 }, { .tv_sec = NOON_2040 } };
	int fd = memfd_create("file", 0);
	struct stat status;

	assert_int_equal(futimens(fd, times), 0);
	assert_int_equal(fstat(fd, &status), 0);
	assert_true(status.st_mtime == NOON_2040);
	close(fd);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_utc_both_ways),
		cmocka_unit_test(test_local_time_follows_the_zone_and_its_summer),
		cmocka_unit_test(test_the_last_second_of_1969_is_no_failure),
		cmocka_unit_test(test_a_file_from_2040),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
