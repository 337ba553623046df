/* Alarms, and the notifications that they outrank. */
#include "screen/alarms.h"
#include "tests/unit/rule_rig.h"

#define BILGE "{'name': 'bilge', 'when': " IS_ON("float") ", 'text': 'Water in the bilge'}"
#define LOW "{'name': 'low', 'when': {'item': 'soc', 'below': 20}, 'priority': 'warning'}"
#define DEAD "{'name': 'dead', 'when': {'item': 'soc', 'below': 5}}"
#define PAGES "'pages': [{'name': 'home', 'cards': [" SOC ", " FLOAT "]}, {'name': 'other'}]"
#define ALARMS(list) PAGES ", 'alarms': [" list "]"
#define WATCHDOG                                                       \
	CARDS("{'name': 'count', 'type': 'number', 'stale_after': 5}") \
	", 'alarms': [{'name': 'silent', 'when': {'item': 'count', 'is': 'unknown'}}]"

static const char *state_of(const struct rig *rig, const char *name)
{
	const struct alarm *alarm = layout_find_alarm(screen_layout(rig->screen), name);

	return alarm_state_name(screen_alarm_state(rig->screen, alarm));
}

static bool is_covered(const struct rig *rig)
{
	return screen_view(rig->screen).page->is_overlay;
}

static void test_the_life_cycle_survives_a_restart_at_each_step(void **state UNUSED)
{
	static const char *const steps[][2] = {
		{ "OFF", "normal" },	  { NULL, "normal" },	    { "ON", "active" },
		{ "unknown", "active" },  { "OFF", "returned" },    { "ON", "active" },
		{ NULL, "acknowledged" }, { "ON", "acknowledged" }, { "unknown", "acknowledged" },
		{ NULL, "acknowledged" }, { "OFF", "normal" },	    { "unknown", "normal" },
		{ "ON", "active" },	  { "OFF", "returned" },    { NULL, "normal" },
	};
	struct rig *rig = rig_new_running(ALARMS(BILGE));

	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		if (steps[i][0])
			rig_feed(rig, "float", steps[i][0]);
		else
			assert_true(rig_run(rig, screen_acknowledge, "bilge"));
		assert_string_equal(state_of(rig, "bilge"), steps[i][1]);
		rig_restart(rig, NULL);
		assert_string_equal(state_of(rig, "bilge"), steps[i][1]);
		rig_wait(rig, SECONDS(1));
		assert_string_equal(state_of(rig, "bilge"), steps[i][1]);
		assert_int_equal(is_covered(rig), strstr("active returned", steps[i][1]) != NULL);
	}
	assert_false(rig_run(rig, screen_acknowledge, "bilg"));
	assert_contains(rig->error.text, "did you mean \"bilge\"");
	rig_free(rig);
}

static void test_nothing_hides_an_alarm(void **state UNUSED)
{
	struct rig *rig = rig_new_running(
		"'trusted_layouts': true, 'idle': {'off_after': 10, 'home_after': 20}, " ALARMS(
			BILGE));

	rig_wait(rig, SECONDS(30));
	feed_each(rig, "float", "ON");
	assert_true(rig_run(rig, screen_notify, "Doorbell"));
	assert_true(rig_run(rig, screen_dismiss, "x"));
	assert_true(rig_run(rig, screen_set_page, "other"));
	assert_true(rig_run(rig, screen_set_backlight, "OFF"));
	assert_true(rig_run(rig, screen_set_layout, "{" CARDS(FLOAT) "}"));
	assert_true(rig_run(rig, screen_set_layout, "{" CARDS(LAMP) "}"));
	assert_false(rig_run(
		rig, screen_set_layout,
		"{" CARDS(FLOAT) ", 'alarms': [{'name': 'bilge', 'when': {'after': '1:00'}}]}"));
	assert_true(rig_run(rig, screen_set_layout, "{" CARDS(FLOAT) ", 'alarms': [" BILGE "]}"));
	rig_wait(rig, SECONDS(600));
	assert_contains(view_words(rig), "bilge|Alarm|OK|");
	assert_int_equal(screen_view(rig->screen).backlight, 100);
	tap_words(rig, "OK");
	assert_string_equal(state_of(rig, "bilge"), "acknowledged");
	assert_string_equal(view_words(rig), "Doorbell|OK|");
	rig_wait(rig, SECONDS(5));
	assert_false(is_covered(rig));
	rig_free(rig);
}

static void test_several_show_by_priority_with_a_count(void **state UNUSED)
{
	struct rig *rig = rig_new_running(SMALL_TFT ALARMS(LOW ", " BILGE ", " DEAD));

	feed_each(rig, "soc", "10");
	assert_string_equal(view_words(rig), "Low|Warning|OK|");

	struct canvas canvas = display_config_canvas(screen_config(rig->screen));
	struct rect aimed_at = item_extent(&canvas, find_button(rig, "OK")).box;
	AUTO_FREE char *old_key = xstrdup(find_button(rig, "OK")->name);

	feed_each(rig, "float", "ON OFF");
	assert_false(rect_overlaps(aimed_at, item_extent(&canvas, find_button(rig, "OK")).box));
	screen_report_touch(rig->screen, old_key, 1);
	assert_string_equal(view_words(rig), "Water in the|bilge|Ended 1/2|OK|");
	feed_each(rig, "soc", "1");
	assert_string_equal(view_words(rig), "Dead|Alarm 1/3|OK|");
	tap_words(rig, "OK OK");
	assert_string_equal(view_words(rig), "Low|Warning|OK|");
	assert_string_equal(state_of(rig, "bilge"), "normal");
	rig_free(rig);
}

static void test_two_that_flap_leave_the_key_where_it_can_be_hit(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, ALARMS(BILGE ", " DEAD), "");

	feed_each(rig, "soc", "1");

	unsigned int before = rig_counters(rig)->blanks;

	for (int flip = 0; flip < 200; flip++) {
		rig_feed(rig, "float", flip % 2 ? "OFF" : "ON");
		rig_wait(rig, MSEC(100));
	}
	assert_in_range(rig_counters(rig)->blanks - before, 1, 6);
	rig_wait(rig, SECONDS(4));
	assert_string_equal(view_words(rig), "Dead|Alarm 1/2|OK|");
	rig_free(rig);
}

static void test_the_key_is_not_where_the_page_had_a_button(void **state UNUSED)
{
	for (int x = 0; x < 400; x += 20) {
		AUTO_FREE char *settings =
			xasprintf(SMALL_TFT "'pages': [{'items': [" FLOAT
					    ", {'name': 'b', 'type': 'button', 'style': 2, 'x': "
					    "%d, 'y': 230}]}], 'alarms': [" BILGE "]",
				  x);
		struct rig *rig = rig_new_running(settings);
		struct canvas canvas = display_config_canvas(screen_config(rig->screen));

		rig_feed(rig, "float", "ON");
		assert_false(rect_overlaps(
			item_extent(&canvas, &screen_layout(rig->screen)->items[1]).box,
			item_extent(&canvas, find_button(rig, "OK")).box));
		rig_free(rig);
	}
}

static void test_without_touch_the_most_urgent_take_turns(void **state UNUSED)
{
	struct rig *rig = rig_new_running(CELL_OLED ALARMS(LOW ", " BILGE ", " DEAD));

	rig_feed(rig, "float", "ON");
	rig_feed(rig, "soc", "1");
	for (int i = 0; i < 4; i++) {
		assert_string_equal(view_words(rig),
				    i % 2 ? "Dead|Alarm        2/3|"
					  : "Water in the bilge|Alarm        1/3|");
		rig_wait(rig, SECONDS(4));
	}
	rig_free(rig);
}

static void test_alarms_and_notifications_fit_every_model(void **state UNUSED)
{
	for (size_t i = 0; i < ARRAY_SIZE(every_model); i++) {
		AUTO_FREE char *settings = xasprintf("%s" ALARMS(LOW ", " BILGE), every_model[i]);
		struct rig *rig = rig_new_running(settings);
		const struct display_config *config = screen_config(rig->screen);

		assert_true(rig_run(rig, screen_notify, "The washing is done now"));
		for (int step = 0; step < 3; step++) {
			const char *words = view_words(rig);

			if (!config->model->oled || config->has_touch)
				assert_tidy(config, screen_view(rig->screen).page, BASIC_SLOTS);
			assert_contains(words, ((const char *[]){ "now|", "Warning|",
								  "bilge|Alarm " })[step]);
			assert_int_equal(find_button(rig, "OK") != NULL, config->has_touch);
			rig_feed(rig, step ? "float" : "soc", "1");
		}
		rig_free(rig);
	}
}

static unsigned int beeps_within(struct rig *rig, usec_t span)
{
	unsigned int before = rig_counters(rig)->beeps;

	rig_wait(rig, span);
	return rig_counters(rig)->beeps - before;
}

static void test_an_alarm_sounds_until_acknowledged_and_a_warning_once(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, ALARMS(LOW ", " BILGE), "");

	sim_display_plug(rig->display, false);
	rig_wait(rig, SECONDS(20));
	feed_each(rig, "soc", "10");
	sim_display_plug(rig->display, true);
	assert_int_equal(beeps_within(rig, SECONDS(30)), 1);
	rig_restart(rig, NULL);
	assert_int_equal(beeps_within(rig, SECONDS(30)), 0);
	feed_each(rig, "float", "ON OFF");
	assert_int_equal(beeps_within(rig, SECONDS(20)), 10);
	sim_display_reboot(rig->display, true);
	rig_wait(rig, SECONDS(15));
	assert_int_equal(beeps_within(rig, SECONDS(20)), 10);
	assert_string_equal(rig_slot(rig, 0)->text, "Water in");
	sim_display_press(rig->display, find_button(rig, "OK")->slot);
	rig_wait(rig, SECONDS(2));
	assert_int_equal(beeps_within(rig, SECONDS(20)), 0);
	assert_string_equal(state_of(rig, "bilge"), "normal");
	assert_string_equal(state_of(rig, "low"), "active");
	rig_free(rig);
}

static void test_a_watchdog_gives_its_program_time_to_start(void **state UNUSED)
{
	struct rig *rig = rig_new_running(WATCHDOG);

	rig_wait(rig, SECONDS(4));
	assert_string_equal(state_of(rig, "silent"), "normal");
	rig_wait(rig, SECONDS(1));
	assert_string_equal(state_of(rig, "silent"), "active");
	rig_set(rig, "count", "1");
	assert_string_equal(state_of(rig, "silent"), "returned");
	rig_free(rig);
}

static void count_hurry(struct rig *rig, const struct screen_event *event)
{
	if (event->kind == SCREEN_SAVE_NOW)
		buffer_add_text(&rig->events, "hurry ");
}

static void test_it_is_saved_at_once_but_flapping_spares_the_disk(void **state UNUSED)
{
	struct rig *rig = rig_new_running(ALARMS(BILGE));

	rig->watch = count_hurry;
	feed_each(rig, "float", "ON OFF ON OFF ON");
	assert_int_equal(rig_count_events(rig, "hurry"), 1);
	assert_true(rig_run(rig, screen_acknowledge, "bilge"));
	assert_int_equal(rig_count_events(rig, "hurry"), 2);
	feed_each(rig, "float", "OFF");
	assert_int_equal(rig_count_events(rig, "hurry"), 3);
	rig_free(rig);
}

static void test_a_wrong_alarm_is_refused_with_its_place(void **state UNUSED)
{
	static const char *const examples[][2] = {
		{ ALARMS("{'when': " IS_ON("float") "}"), "alarms[0]: 'name' is missing" },
		{ ALARMS("{'name': 'a'}"), "alarms[0](a): 'when' is missing" },
		{ ALARMS("{'name': 'a/b', 'when': " IS_ON("float") "}"), "cannot be a name" },
		{ ALARMS(BILGE ", " BILGE),
		  "alarms[1](bilge).name: there is an alarm 'bilge' already" },
		{ ALARMS("{'name': 'a', 'when': " IS_ON("x") "}"),
		  "alarms[0](a).when.item: there is no" },
		{ ALARMS("{'name': 'a', 'when': " IS_ON("float") ", 'priority': 'high'}"),
		  "is not one of alarm, warning" },
		{ ALARMS("{'name': 'a', 'when': " IS_ON("float") ", 'text': ' '}"),
		  "must not be empty" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++)
		assert_refused_for(examples[i][0], examples[i][1]);
}

static void test_notifications_are_replaced_and_dismissed(void **state UNUSED)
{
	struct rig *rig = rig_new_running(PAGES);

	assert_true(rig_run(rig, screen_notify, "{'text': 'A', 'id': 1}"));
	assert_true(rig_run(rig, screen_notify, "{'text': 'B', 'id': 'b'}"));
	assert_true(rig_run(rig, screen_notify, "C"));
	assert_true(rig_run(rig, screen_notify, "D"));
	rig_wait(rig, SECONDS(4));
	for (int i = 0; i < 2 * MAX_NOTIFICATIONS; i++)
		assert_true(rig_run(rig, screen_notify, "{'text': 'A2', 'id': '1'}"));
	assert_true(rig_run(rig, screen_dismiss, "b\n"));
	assert_true(rig_run(rig, screen_dismiss, "gone"));
	rig_wait(rig, SECONDS(4));
	assert_string_equal(view_words(rig), "A2|OK|");
	assert_true(rig_run(rig, screen_dismiss, ""));
	assert_string_equal(view_words(rig), "C|OK|");
	tap_words(rig, "OK OK");
	assert_false(is_covered(rig));
	assert_true(rig_run(rig, screen_dismiss, ""));
	assert_false(rig_run(rig, screen_notify, "{'text': 'A', 'id': []}"));
	rig_free(rig);
}

static void test_a_sent_layout_cannot_make_an_alarm_deaf(void **state UNUSED)
{
	static const char *const layouts[] = {
		"{" CARDS(LAMP) "}",
		"{" CARDS("{'name': 'float', 'type': 'indicator'}") "}",
		"{" CARDS("{'name': 'float', 'type': 'clock'}") "}",
	};

	for (size_t i = 0; i < ARRAY_SIZE(layouts); i++) {
		struct rig *rig = rig_new_running(ALARMS(BILGE));

		feed_each(rig, "float", "OFF");
		assert_true(rig_run(rig, screen_set_layout, layouts[i]));
		rig_restart(rig, NULL);
		rig_wait(rig, 0);
		feed_topic(rig, "float", "ON", false);
		assert_string_equal(state_of(rig, "bilge"), "active");
		screen_reset_layout(rig->screen);
		feed_each(rig, "float", "OFF");
		assert_string_equal(state_of(rig, "bilge"), "returned");
		rig_free(rig);
	}
}

static void test_a_sent_layout_must_keep_what_a_program_writes_to(void **state UNUSED)
{
	struct rig *rig = rig_new_running(WATCHDOG);

	assert_false(rig_run(rig, screen_set_layout, "{" CARDS(LAMP) "}"));
	assert_contains(rig->error.text, "an alarm of the configuration file would stop");
	assert_false(rig_run(rig, screen_set_layout,
			     "{" CARDS("{'name': 'count', 'type': 'number'}") "}"));
	assert_contains(rig->error.text, "the same \"stale_after\"");
	assert_true(rig_run(rig, screen_set_layout,
			    "{" CARDS("{'name': 'count', 'type': 'gauge', 'stale_after': 5}") "}"));
	rig_free(rig);
}

static void test_the_time_without_power_is_no_silence(void **state UNUSED)
{
	struct rig *rig = rig_new_running(WATCHDOG);

	rig_set(rig, "count", "1");
	rig->clock.local_at_zero += 8 * 3600;
	rig_restart(rig, NULL);
	rig_wait(rig, SECONDS(4));
	rig_set(rig, "count", "2");
	rig_wait(rig, SECONDS(4));
	rig_restart(rig, NULL);
	rig_wait(rig, MSEC(900));
	assert_string_equal(state_of(rig, "silent"), "normal");
	rig_wait(rig, MSEC(100));
	assert_string_equal(state_of(rig, "silent"), "active");
	rig_free(rig);
}

static void test_a_source_without_a_time_limit_has_time_to_connect(void **state UNUSED)
{
	for (int says_so = 0; says_so < 2; says_so++) {
		struct rig *rig = rig_new_running(
			ALARMS("{'name': 'a', 'when': {'item': 'float', 'is': 'unknown'}}"));

		rig_wait(rig, SECONDS(4));
		assert_string_equal(state_of(rig, "a"), "normal");
		if (says_so)
			rig_feed(rig, "float", "unavailable");
		else
			rig_wait(rig, SECONDS(1));
		assert_string_equal(state_of(rig, "a"), "active");
		rig_free(rig);
	}
}

static void test_an_edited_alarm_is_not_acknowledged_already(void **state UNUSED)
{
	static const char *const edits[][2] = {
		{ ALARMS("{'name': 'low', 'when': {'item': 'soc', 'below': 20}, 'priority': "
			 "'warning', 'text': 'x'}"),
		  "acknowledged" },
		{ ALARMS("{'name': 'low', 'when': {'item': 'soc', 'below': 20}}"), "active" },
		{ ALARMS("{'name': 'low', 'when': {'item': 'soc', 'below': 15}, 'priority': "
			 "'warning'}"),
		  "active" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(edits); i++) {
		struct rig *rig = rig_new_running(ALARMS(LOW));

		feed_each(rig, "soc", "10");
		assert_true(rig_run(rig, screen_acknowledge, "low"));
		rig_restart(rig, edits[i][0]);
		rig_wait(rig, 0);
		assert_string_equal(state_of(rig, "low"), edits[i][1]);
		rig_free(rig);
	}
}

static void test_an_alarm_on_a_source_needs_mqtt(void **state UNUSED)
{
	AUTO_FREE char *json =
		rig_quote("{'mqtt': 'off', 'displays': {'hall': {" SMALL_TFT ALARMS(BILGE) "}}}");
	struct error error;

	rig_capture_log();
	config_free(config_parse(&builtin_registry, json, strlen(json), &error));
	assert_contains(buffer_text(&rig_log),
			"a condition waits for the topic float, but \"mqtt\" is off");
}

static void test_the_key_of_one_alarm_never_acknowledges_the_next(void **state UNUSED)
{
	for (usec_t delay = 0; delay < MSEC(100); delay += MSEC(1)) {
		struct rig *rig = rig_new_online(SIM_CURRENT, ALARMS(LOW ", " DEAD), "");

		feed_each(rig, "soc", "10 10 10 10 10");
		assert_true(rig_run(rig, screen_acknowledge, "low"));
		rig_feed(rig, "soc", "1");
		rig_wait(rig, delay);

		bool is_unseen = strcmp(rig_slot(rig, 0)->text, "Dead") != 0;

		sim_display_press(rig->display, find_button(rig, "OK")->slot);
		rig_wait(rig, SECONDS(1));
		if (is_unseen)
			assert_string_equal(state_of(rig, "dead"), "active");
		rig_free(rig);
	}
}

static void test_a_second_flood_sounds_though_another_sensor_is_silent(void **state UNUSED)
{
	struct rig *rig = rig_new_running(ALARMS("{'name': 'a', 'when': {'any': [" IS_ON(
		"float") ", {'source': 'aft', 'is': 'ON'}]}}"));

	feed_each(rig, "float", "ON");
	assert_true(rig_run(rig, screen_acknowledge, "a"));
	feed_each(rig, "float", "unknown ON OFF");
	rig_restart(rig, NULL);
	rig_wait(rig, SECONDS(1));
	assert_string_equal(state_of(rig, "a"), "acknowledged");
	feed_each(rig, "float", "ON");
	assert_string_equal(state_of(rig, "a"), "active");
	rig_free(rig);
}

static void test_a_reading_outlasts_a_layout_that_takes_its_name(void **state UNUSED)
{
	struct rig *rig = rig_new_running(
		ALARMS("{'name': 'gone', 'when': {'item': 'float', 'is': 'unknown'}}, "
		       "{'name': 'wet', 'when': {'item': 'float', 'is': 'ON', 'for': 20}}"));

	feed_each(rig, "float", "ON");
	assert_true(rig_run(rig, screen_set_layout,
			    "{" CARDS("{'name': 'float', 'type': 'toggle'}") "}"));
	rig_wait(rig, SECONDS(19));
	assert_string_equal(state_of(rig, "wet"), "active");
	feed_topic(rig, "float", "OFF", false);
	screen_reset_layout(rig->screen);
	rig_wait(rig, SECONDS(19));
	assert_string_equal(rig_reading(rig, "float"), "OFF");
	assert_string_equal(state_of(rig, "gone"), "normal");
	rig_free(rig);
}

static void test_a_sent_layout_must_take_the_values_that_raise_an_alarm(void **state UNUSED)
{
	struct rig *rig = rig_new_running(
		CARDS("{'name': 't', 'type': 'number'}") ", 'alarms': [{'name': 'a', 'when': "
							 "{'item': 't', 'above': 90}}]");

	assert_false(rig_run(rig, screen_set_layout,
			     "{" CARDS("{'name': 't', 'type': 'slider', 'max': 50}") "}"));
	assert_false(rig_run(rig, screen_set_layout,
			     "{" CARDS("{'name': 't', 'type': 'number', 'internal': true}") "}"));
	assert_true(rig_run(rig, screen_set_layout,
			    "{" CARDS("{'name': 't', 'type': 'gauge', 'max': 50}") "}"));
	rig_set(rig, "t", "120");
	assert_string_equal(state_of(rig, "a"), "active");
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_the_life_cycle_survives_a_restart_at_each_step),
		cmocka_unit_test(test_nothing_hides_an_alarm),
		cmocka_unit_test(test_several_show_by_priority_with_a_count),
		cmocka_unit_test(test_two_that_flap_leave_the_key_where_it_can_be_hit),
		cmocka_unit_test(test_the_key_is_not_where_the_page_had_a_button),
		cmocka_unit_test(test_without_touch_the_most_urgent_take_turns),
		cmocka_unit_test(test_alarms_and_notifications_fit_every_model),
		cmocka_unit_test(test_an_alarm_sounds_until_acknowledged_and_a_warning_once),
		cmocka_unit_test(test_a_watchdog_gives_its_program_time_to_start),
		cmocka_unit_test(test_it_is_saved_at_once_but_flapping_spares_the_disk),
		cmocka_unit_test(test_a_wrong_alarm_is_refused_with_its_place),
		cmocka_unit_test(test_notifications_are_replaced_and_dismissed),
		cmocka_unit_test(test_a_sent_layout_cannot_make_an_alarm_deaf),
		cmocka_unit_test(test_a_sent_layout_must_keep_what_a_program_writes_to),
		cmocka_unit_test(test_the_time_without_power_is_no_silence),
		cmocka_unit_test(test_a_source_without_a_time_limit_has_time_to_connect),
		cmocka_unit_test(test_an_edited_alarm_is_not_acknowledged_already),
		cmocka_unit_test(test_an_alarm_on_a_source_needs_mqtt),
		cmocka_unit_test(test_the_key_of_one_alarm_never_acknowledges_the_next),
		cmocka_unit_test(test_a_second_flood_sounds_though_another_sensor_is_silent),
		cmocka_unit_test(test_a_reading_outlasts_a_layout_that_takes_its_name),
		cmocka_unit_test(test_a_sent_layout_must_take_the_values_that_raise_an_alarm),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
