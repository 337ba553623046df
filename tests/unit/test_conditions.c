/* What conditions mean, seen through a rule that sends T when one comes true and F when it ends. */
#include "tests/unit/rule_rig.h"

#define BERLIN "CET-1CEST,M3.5.0,M10.5.0/3"
/* Each is 00:00 in Berlin, two or three hours before its clocks change. */
#define SPRING_NIGHT 1711839600
#define AUTUMN_NIGHT 1729980000

#define ITEMS                                                                                    \
	CARDS(SOC ", " FLOAT ", " LAMP ", {'name': 'level', 'type': 'gauge'}, "                  \
		  "{'name': 'volts', 'type': 'text', 'format': '{:.0f} V', 'source': 'volts'}, " \
		  "{'name': 'word', 'type': 'text', 'source': 'word'}, "                         \
		  "{'name': 'mode', 'type': 'select', 'options': ['off', 'eco']}, "              \
		  "{'name': 'time', 'type': 'clock'}")

static char *settings_for(const char *condition)
{
	return xasprintf(ITEMS
			 ", 'rules': [{'when': %s, 'do': " SEND("T") ", 'else': " SEND("F") "}]",
			 condition);
}

/* Its rule has yet to run. */
static struct rig *watch(const char *condition)
{
	AUTO_FREE char *settings = settings_for(condition);

	return rig_new(settings);
}

static void test_readings_are_compared(void **state UNUSED)
{
	static const char *const examples[][4] = {
		{ "{'item': 'soc', 'below': 20}", "soc", "50 20 19.9 19 20 5", "FTFT" },
		{ "{'item': 'soc', 'above': 100}", "soc", "100 130", "FT" },
		{ "{'item': 'soc', 'above': 10, 'below': 20}", "soc", "10 15 20", "FTF" },
		{ "{'item': 'soc', 'below': 20, 'hysteresis': 2}", "soc", "21 19 21.9 19 22 21",
		  "FTF" },
		{ "{'item': 'soc', 'above': 0.3, 'hysteresis': 0.1}", "soc", "0.4 0.21 0.2", "TF" },
		{ "{'item': 'soc', 'below': 20}", "soc", "10 unavailable 10 null 30", "TF" },
		{ "{'item': 'soc', 'below': 20, 'hysteresis': 2}", "soc", "10 unknown 21", "T" },
		{ "{'not': {'item': 'soc', 'below': 20}}", "soc", "unknown 10 unknown 30", "FT" },
		{ "{'item': 'soc', 'is': '5'}", "soc", "5.0 6", "TF" },
		{ "{'item': 'soc', 'is': 'unknown'}", "soc", "5 unavailable", "TFT" },
		{ "{'item': 'volts', 'below': 11.8}", "volts", "11.9 11.7 low 11.8", "FTF" },
		{ "{'item': 'float', 'is': true}", "float", "off 1", "FT" },
		{ "{'item': 'word', 'is': 'Heat'}", "word", "heat idle HEAT", "TFT" },
		{ "{'item': 'word', 'is': 'ON'}", "word", "true 0 1 none", "TFTF" },
		{ "{'item': 'soc', 'below': 20, 'for': 2.5}", "soc", "10 10 30 10 10 10 30",
		  "FTF" },
		{ "{'item': 'soc', 'below': 20, 'for': 2.5}", "soc", "10 10 unknown 10 10", "" },
		{ "{'item': 'soc', 'below': 20, 'for': 1.5, 'hysteresis': 5}", "soc", "19 21 21",
		  "F" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		struct rig *rig = watch(examples[i][0]);

		rig_wait(rig, 0);
		feed_each(rig, examples[i][1], examples[i][2]);
		if (strcmp(take_sent(rig), examples[i][3]) != 0)
			fail_msg("%s is wrong for %s", examples[i][0], examples[i][2]);
		rig_free(rig);
	}
}

static void test_all_and_any_are_decided_as_soon_as_they_can_be(void **state UNUSED)
{
	static const char *const examples[][4] = {
		{ "all", "OFF", "F", "" },
		{ "all", "ON", "", "T" },
		{ "any", "ON", "T", "" },
		{ "any", "OFF", "", "T" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		AUTO_FREE char *condition =
			xasprintf("{'%s': [{'item': 'soc', 'below': 20}, " IS_ON("float") "]}",
				  examples[i][0]);
		struct rig *rig = watch(condition);

		feed_each(rig, "float", examples[i][1]);
		assert_sent(rig, examples[i][2]);
		feed_each(rig, "soc", "10");
		assert_sent(rig, examples[i][3]);
		rig_free(rig);
	}
}

static void test_a_gauge_that_nobody_has_set_is_not_at_zero(void **state UNUSED)
{
	struct rig *rig = watch("{'item': 'level', 'below': 1}");

	rig_wait(rig, SECONDS(1));
	assert_sent(rig, "");
	rig_set(rig, "level", "0");
	assert_sent(rig, "T");
	rig_free(rig);
}

static void test_a_value_is_judged_before_it_is_pinned(void **state UNUSED)
{
	struct rig *rig = rig_new_running(
		"'pages': [{'items': [{'name': 'level', 'type': 'gauge'}]}], "
		"'rules': [{'when': {'item': 'level', 'above': 120}, 'do': {'publish': 't'}}]");

	rig_set(rig, "level", "110");
	rig_set(rig, "level", "130");
	assert_sent(rig, "130");
	rig_free(rig);
}

static void test_values_that_come_together_are_judged_together(void **state UNUSED)
{
	struct rig *rig = watch("{'all': [" IS_ON("lamp") ", {'item': 'level', 'below': 5}]}");

	rig_set(rig, "level", "0");
	rig_wait(rig, 0);
	assert_true(rig_run(rig, screen_set_values, "{'lamp': 'ON', 'level': 9}"));
	assert_sent(rig, "F");
	rig_free(rig);
}

static void test_a_restart_keeps_hysteresis_and_delays_that_are_over(void **state UNUSED)
{
	struct rig *rig = watch("{'item': 'soc', 'below': 20, 'hysteresis': 2, 'for': 1.5}");

	feed_each(rig, "soc", "10 10 21");
	rig_restart(rig, NULL);
	rig_wait(rig, SECONDS(5));
	assert_sent(rig, "T");
	feed_each(rig, "soc", "22");
	assert_sent(rig, "F");
	rig_free(rig);
}

static void test_a_delay_runs_on_through_a_new_layout(void **state UNUSED)
{
	struct rig *rig = watch("{'item': 'soc', 'below': 20, 'for': 10}");

	feed_each(rig, "soc", "10 10 10 10 10 10");
	screen_report_slots(rig->screen, BASIC_SLOTS);
	rig_wait(rig, SECONDS(4));
	assert_sent(rig, "T");
	rig_free(rig);
}

static void test_a_source_has_an_age_like_any_other(void **state UNUSED)
{
	struct rig *rig =
		watch("{'source': {'topic': 'beat', 'stale_after': 10}, 'is': 'unknown'}");

	feed_topic(rig, "beat", "7", true);
	rig_wait(rig, SECONDS(8));
	rig_restart(rig, NULL);
	feed_topic(rig, "beat", "7", true);
	assert_sent(rig, "F");
	rig_wait(rig, SECONDS(2));
	assert_sent(rig, "T");
	rig_free(rig);
}

static void set_clock(struct rig *rig, time_t unix_seconds)
{
	rig->clock.local_at_zero = unix_seconds - (time_t)(rig->clock.now / SECONDS(1));
}

/* Returns each run after the first, with the minutes that had really passed. */
static char *runs_in_a_night(const char *condition, time_t midnight)
{
	struct rig *rig = watch(condition);
	AUTO_BUFFER runs = { 0 };

	set_clock(rig, midnight);
	rig_restart(rig, NULL);
	rig_wait(rig, 0);
	take_sent(rig);
	for (int minute = 1; minute <= 8 * 60; minute++) {
		rig_wait(rig, SECONDS(60) - 1);
		assert_sent(rig, "");
		rig_wait(rig, 1);

		const char *sent = take_sent(rig);

		if (*sent)
			buffer_printf(&runs, "%s%d ", sent, minute);
		if (minute % 25 == 0)
			rig_restart(rig, NULL);
	}
	rig_free(rig);
	return xstrdup(buffer_text(&runs));
}

static void test_a_span_comes_once_on_the_nights_that_clocks_change(void **state UNUSED)
{
	static const char *const examples[][3] = {
		{ "{'after': '22:00', 'before': '6:30'}", "F330 ", "F450 " },
		{ "{'after': '02:30', 'before': '04:00'}", "T120 F180 ", "T150 F300 " },
		{ "{'after': '01:00', 'before': '02:30'}", "T60 F120 ", "T60 F150 " },
		{ "{'after': '02:10', 'before': '02:40'}", "T130 F160 ", "T130 F160 " },
		{ "{'after': '02:40', 'before': '02:10'}", "F130 T160 ", "F130 T160 " },
		{ "{'after': '03:00'}", "T120 ", "T240 " },
		{ "{'before': '02:00:00'}", "F120 ", "F120 " },
		{ "{'after': '00:00', 'before': '24:00'}", "", "" },
	};

	setenv("TZ", BERLIN, 1);
	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		AUTO_FREE char *spring = runs_in_a_night(examples[i][0], SPRING_NIGHT);
		AUTO_FREE char *autumn = runs_in_a_night(examples[i][0], AUTUMN_NIGHT);

		assert_string_equal(spring, examples[i][1]);
		assert_string_equal(autumn, examples[i][2]);
	}
}

static void test_a_clock_that_is_set_after_boot_is_followed(void **state UNUSED)
{
	setenv("TZ", BERLIN, 1);

	struct rig *rig = watch("{'after': '22:00', 'before': '06:30'}");

	set_clock(rig, 5000);
	rig_restart(rig, NULL);
	rig_wait(rig, SECONDS(60));
	assert_sent(rig, "");
	set_clock(rig, AUTUMN_NIGHT - 12 * 3600);
	rig_wait(rig, SECONDS(5));
	assert_sent(rig, "F");
	set_clock(rig, AUTUMN_NIGHT - 3600);
	rig_wait(rig, SECONDS(5));
	assert_sent(rig, "T");
	setenv("TZ", "EST5", 1);
	rig_wait(rig, SECONDS(5));
	assert_sent(rig, "F");
	rig_free(rig);
}

#define NOT_TWICE(inner) "{'not': {'not': " inner "}}"
#define EIGHT(inner) \
	inner ", " inner ", " inner ", " inner ", " inner ", " inner ", " inner ", " inner

static void test_a_wrong_condition_is_refused_with_its_place(void **state UNUSED)
{
	static const char *const examples[][2] = {
		{ "{'item': 'sok', 'below': 2}",
		  "rules[0].when.item: there is no item 'sok'; did you" },
		{ "{'not': {'any': [" IS_ON("lamp") ", " IS_ON("x") "]}}",
		  "when.not.any[1].item: " },
		{ "{'item': 'lamp', 'below': 2}",
		  "when.below: lamp is a toggle, which holds no num" },
		{ "{'item': 'word', 'above': 2}",
		  "when.above: word is a text, which holds no number" },
		{ "{'item': 'soc', 'is': 'ON'}",
		  "when.is: soc is a battery, and 'ON' is not a number" },
		{ "{'item': 'lamp', 'is': 7}", "'7' is not ON or OFF" },
		{ "{'item': 'mode', 'is': 'ecko'}", "is not one of its options" },
		{ "{'item': 'word', 'is': 'unavailable'}", "write 'unknown'" },
		{ "{'item': 'word', 'is': ['a']}", "must be one value" },
		{ "{'item': 'time', 'is': 1}", "a clock, which has no value" },
		{ "{'item': 'soc'}", "needs 'is', 'above' or 'below'" },
		{ "{'below': 2}", "needs either 'item' or 'source'" },
		{ "{'item': 'soc', 'source': 't', 'is': 1}", "needs either 'item' or 'source'" },
		{ "{'item': 'soc', 'below': 'low'}", "when.below: must be a number" },
		{ "{'item': 'soc', 'belwo': 2}", "did you mean 'below'" },
		{ "{'item': 'soc', 'above': 9, 'below': 2}", "put two conditions in 'any'" },
		{ "{'item': 'soc', 'is': 2, 'hysteresis': 1}",
		  "when.hysteresis: a comparison with" },
		{ "{'item': 'soc', 'below': 2, 'hysteresis': -1}", "must not be negative" },
		{ "{'item': 'soc', 'below': 2, 'for': '5 min'}",
		  "when.for: must be a number of sec" },
		{ "{'item': 'soc', 'below': 2, 'after': '22:00'}",
		  "'item' and 'after' cannot share" },
		{ "{'source': 'a/#', 'is': 1}", "when.source: must be one MQTT topic" },
		{ "{'after': '25:00'}", "when.after: must be a time of day" },
		{ "{'after': '10:00 pm'}", "when.after: must be a time of day" },
		{ "{'before': '6:5'}", "when.before: must be a time of day" },
		{ "{'before': 6}", "when.before: must be a time of day" },
		{ "{'after': '6:00', 'before': '06:00'}", "would never be true" },
		{ "{'all': []}", "when.all: needs at least one" },
		{ "{'not': [" IS_ON("lamp") "]}", "when.not: expected an object" },
		{ "{}", "rules[0].when: expected a condition" },
		{ "'soc < 20'", "rules[0].when: expected a condition" },
		{ "[" IS_ON("lamp") "]", "put several in {'all'" },
		{ "{'source': 't', 'field': 'a', 'is': 1}", "when.field: belongs in a source" },
		{ NOT_TWICE(NOT_TWICE(NOT_TWICE(NOT_TWICE(IS_ON("lamp"))))), "the limit of 8" },
		{ "{'all': [" EIGHT("{'any': [" EIGHT(IS_ON("lamp")) "]}") "]}",
		  "limit of 64 parts" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		AUTO_FREE char *settings = settings_for(examples[i][0]);

		assert_refused_for(settings, examples[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_readings_are_compared),
		cmocka_unit_test(test_all_and_any_are_decided_as_soon_as_they_can_be),
		cmocka_unit_test(test_a_gauge_that_nobody_has_set_is_not_at_zero),
		cmocka_unit_test(test_a_value_is_judged_before_it_is_pinned),
		cmocka_unit_test(test_values_that_come_together_are_judged_together),
		cmocka_unit_test(test_a_restart_keeps_hysteresis_and_delays_that_are_over),
		cmocka_unit_test(test_a_delay_runs_on_through_a_new_layout),
		cmocka_unit_test(test_a_source_has_an_age_like_any_other),
		cmocka_unit_test(test_a_span_comes_once_on_the_nights_that_clocks_change),
		cmocka_unit_test(test_a_clock_that_is_set_after_boot_is_followed),
		cmocka_unit_test(test_a_wrong_condition_is_refused_with_its_place),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
