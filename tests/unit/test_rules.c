/* When rules run, and what they do. test_conditions.c has what their conditions mean. */
#include "tests/unit/rule_rig.h"

#define RULES(list) CARDS(SOC ", " FLOAT ", " LAMP) ", 'rules': [" list "]"
#define WHEN_FLOAT(actions) "{'when': " IS_ON("float") ", " actions "}"
#define FOLLOW_FLOAT WHEN_FLOAT("'do': " SEND("T") ", 'else': " SEND("F"))
#define OTHER_PAGES "'pages': [{'items': [{'name': 'other', 'type': 'toggle'}]}]"

static void test_a_restart_runs_nothing_again_but_an_edit_does(void **state UNUSED)
{
	struct rig *rig = rig_new_running(RULES(FOLLOW_FLOAT));

	feed_each(rig, "float", "ON");
	rig_restart(rig, NULL);
	feed_each(rig, "float", "ON");
	rig_restart(rig, RULES("{'every': 999, 'do': {'beep': 1}}, " FOLLOW_FLOAT));
	feed_each(rig, "float", "ON");
	assert_sent(rig, "T");
	rig_restart(rig, RULES(WHEN_FLOAT("'do': " SEND("edited"))));
	rig_wait(rig, 0);
	assert_sent(rig, "edited");
	assert_int_equal(json_object_size(state_section(rig->state, "hall", "rules")), 1);
	rig_free(rig);
}

static void test_no_message_of_a_burst_is_missed(void **state UNUSED)
{
	struct rig *rig = rig_new_running(RULES(FOLLOW_FLOAT));

	for (int i = 0; i < 6; i++)
		rig_feed(rig, "float", i % 2 ? "OFF" : "ON");
	assert_sent(rig, "TFTFTF");
	rig_free(rig);
}

static void test_a_timer_keeps_its_beat(void **state UNUSED)
{
	struct rig *rig = rig_new_running(RULES("{'every': 30, 'do': " SEND("x") "}"));

	rig_wait(rig, SECONDS(29));
	assert_sent(rig, "");
	assert_true(rig_run(rig, screen_set_layout, "{" OTHER_PAGES "}"));
	rig_wait(rig, SECONDS(61));
	assert_sent(rig, "xxx");
	rig->broker_away = true;
	rig_wait(rig, SECONDS(60));
	rig->broker_away = false;
	screen_note_subscribed(rig->screen);
	assert_sent(rig, "");
	rig_free(rig);
}

static void test_connect_runs_for_each_connection_and_each_new_source(void **state UNUSED)
{
	struct rig *rig = rig_new_running(
		"'trusted_layouts': true, " RULES("{'on': 'connect', 'do': " SEND("c") "}"));
	static const char *const steps[][2] = {
		{ NULL, "c" },
		{ NULL, "c" },
		{ "{" CARDS(SOC) "}", "" },
		{ "{" CARDS(SOC ", " FLOAT) "}", "c" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		if (steps[i][0])
			assert_true(rig_run(rig, screen_set_layout, steps[i][0]));
		else
			screen_note_reconnect(rig->screen);
		rig_wait(rig, SECONDS(1));
		assert_sent(rig, "");
		screen_note_subscribed(rig->screen);
		screen_note_subscribed(rig->screen);
		assert_sent(rig, steps[i][1]);
	}
	rig_free(rig);
}

static void test_what_found_the_broker_away_is_sent_once_if_it_still_holds(void **state UNUSED)
{
	struct rig *rig = rig_new_running(RULES(WHEN_FLOAT(
		"'do': [{'set': {'lamp': 'TOGGLE'}}, " SEND("T") "], 'else': " SEND("F"))));

	rig->broker_away = true;
	feed_each(rig, "float", "OFF ON");
	rig_restart(rig, NULL);
	rig_wait(rig, SECONDS(1));
	rig->broker_away = false;
	screen_note_subscribed(rig->screen);
	rig_restart(rig, NULL);
	rig_wait(rig, 0);
	screen_note_subscribed(rig->screen);
	assert_sent(rig, "T");
	assert_string_equal(rig_value(rig, "lamp"), "ON");
	rig_free(rig);
}

static void test_a_notification_waits_for_the_display(void **state UNUSED)
{
	struct rig *rig = rig_new_running(
		RULES("{'when': {'item': 'soc', 'below': 20}, 'else': {'dismiss': 'low'}, "
		      "'do': {'notify': {'text': 'At {value}', 'id': 'low', 'seconds': 60}}}"));

	screen_report_offline(rig->screen);
	feed_each(rig, "soc", "12.5");
	screen_report_shown(rig->screen, screen_revision(rig->screen));
	rig_wait(rig, 0);
	assert_contains(view_words(rig), "At 12.5|");
	feed_each(rig, "soc", "30");
	assert_false(screen_view(rig->screen).page->is_overlay);
	rig_free(rig);
}

static void test_a_reading_stays_text_in_a_notification(void **state UNUSED)
{
	struct rig *rig = rig_new_running(SMALL_TFT CARDS(
		"{'name': 'w', 'type': 'text', 'source': 'w'}") ", 'rules': "
								"[{'when': {'item': 'w', 'is': "
								"'unknown'}, 'else': {'notify': "
								"'{value}'}}]");

	rig_feed(rig, "w", "{'beep':9}");
	assert_contains(view_words(rig), "{\"beep\":9}");
	rig_free(rig);
}

static void test_a_night_rule_does_not_wake_the_screen(void **state UNUSED)
{
	setenv("TZ", "UTC0", 1);

	struct rig *rig = rig_new_running(
		"'idle': {'dim_after': 60, 'dim_level': 5, 'off_after': 120}, " RULES(
			"{'when': {'after': '12:01:30', 'before': '12:10'}, "
			"'do': {'backlight': 15}, 'else': {'backlight': 80}}"));

	assert_int_equal(screen_view(rig->screen).backlight, 80);
	rig_wait(rig, SECONDS(90));
	assert_int_equal(screen_backlight(rig->screen), 15);
	assert_int_equal(screen_view(rig->screen).backlight, 5);
	rig_wait(rig, SECONDS(30));
	assert_int_equal(screen_view(rig->screen).backlight, 0);
	screen_report_touch(rig->screen, NULL, 0);
	assert_int_equal(screen_view(rig->screen).backlight, 15);
	rig_wait(rig, SECONDS(480));
	assert_int_equal(screen_backlight(rig->screen), 80);
	assert_int_equal(screen_view(rig->screen).backlight, 0);
	rig_free(rig);
}

static void test_rules_that_feed_each_other_are_cut_off(void **state UNUSED)
{
	struct rig *rig = rig_new_running(RULES(
		"{'name': 'up', 'when': {'item': 'lamp', 'is': 'OFF'}, "
		"'do': [{'set': {'lamp': 'ON'}}, " SEND(
			"x") "]}, "
			     "{'when': " IS_ON(
				     "lamp") ", 'do': {'set': {'lamp': 'OFF'}}}, " FOLLOW_FLOAT));

	rig_wait(rig, SECONDS(60));
	assert_sent(rig, "xx");
	assert_contains(buffer_text(&rig_log), "the rule up was cut off");
	feed_each(rig, "float", "ON");
	assert_sent(rig, "T");
	rig_free(rig);
}

static void test_a_chain_of_rules_and_one_that_resets_itself_are_no_loop(void **state UNUSED)
{
	AUTO_BUFFER settings = { 0 };

	buffer_add_text(&settings, CARDS("{'name': 'n', 'type': 'number'}") ", 'rules': [");
	for (int i = 50; i > 0; i--)
		buffer_printf(&settings,
			      "{'when': {'item': 'n', 'is': %d}, 'do': {'set': {'n': %d}}},", i,
			      i + 1);
	buffer_add_text(
		&settings,
		"{'when': {'item': 'n', 'is': 51}, 'do': [{'set': {'n': 0}}, " SEND("x") "]}]");

	struct rig *rig = rig_new_running(buffer_text(&settings));

	for (int i = 0; i < 10; i++)
		rig_set(rig, "n", "1");
	assert_sent(rig, "xxxxxxxxxx");
	assert_null(strstr(buffer_text(&rig_log), "cut off"));
	rig_free(rig);
}

static void test_a_loop_through_the_broker_dies(void **state UNUSED)
{
	static const int round_trips_and_messages[][2] = { { 1, 129 }, { 80, 601 } };

	for (size_t i = 0; i < ARRAY_SIZE(round_trips_and_messages); i++) {
		struct rig *rig = rig_new_running(
			RULES(WHEN_FLOAT("'do': " SEND("OFF") ", 'else': " SEND("ON"))));
		int messages = 0;

		for (const char *sent = "ON"; *sent && messages < 1000; sent = take_sent(rig)) {
			rig_wait(rig, MSEC(round_trips_and_messages[i][0]));
			messages += rig_feed(rig, "float", sent);
		}
		rig_wait(rig, SECONDS(60));
		assert_sent(rig, "");
		assert_int_equal(messages, round_trips_and_messages[i][1]);
		assert_contains(buffer_text(&rig_log), "the rule rules[0] was cut off");
		rig_free(rig);
	}
}

static void test_the_last_word_of_a_flood_counts(void **state UNUSED)
{
	for (int count = 300; count <= 301; count++) {
		struct rig *rig = rig_new_running(RULES(FOLLOW_FLOAT));

		for (int i = 0; i < count; i++)
			rig_feed(rig, "float", i % 2 ? "OFF" : "ON");
		rig_wait(rig, SECONDS(60));

		const char *sent = take_sent(rig);

		assert_string_equal(sent + strlen(sent) - 2, count % 2 ? "FT" : "TF");
		rig_free(rig);
	}
}

static void test_a_sent_layout_brings_rules_but_no_rights(void **state UNUSED)
{
	struct rig *rig = rig_new_running(RULES(
		FOLLOW_FLOAT ", {'when': {'item': 'lamp', 'is': 'OFF'}, 'do': " SEND("L") "}"));

	assert_sent(rig, "L");

	assert_false(rig_run(rig, screen_set_layout,
			     "{" OTHER_PAGES ", 'rules': [{'every': 1, 'do': " SEND("x") "}]}"));
	assert_contains(rig->error.text, "rules[0].do.publish: a layout sent at run time may");
	assert_false(rig_run(rig, screen_set_layout,
			     "{" OTHER_PAGES
			     ", 'alarms': [{'name': 'a', 'when': {'source': 's', 'is': 1}}]}"));
	assert_contains(rig->error.text, "alarms[0](a).when.source: a layout sent at run time may");
	assert_null(strstr(buffer_text(&rig_log), "suspended"));
	assert_true(rig_run(rig, screen_set_layout,
			    "{" OTHER_PAGES
			    ", 'rules': [{'when': " IS_ON("other") ", 'do': {'backlight': 7}}]}"));
	assert_contains(buffer_text(&rig_log),
			"is suspended while this layout is in use: rules[1]");
	rig_restart(rig, NULL);
	rig_set(rig, "other", "ON");
	rig_wait(rig, 0);
	assert_int_equal(screen_backlight(rig->screen), 7);
	feed_topic(rig, "float", "ON", false);
	assert_sent(rig, "T");
	screen_reset_layout(rig->screen);
	rig_wait(rig, SECONDS(1));
	assert_sent(rig, "");
	rig_free(rig);
}

static void test_a_wrong_rule_is_refused_with_its_place(void **state UNUSED)
{
	static const char *const examples[][2] = {
		{ RULES("{'do': {'beep': 1}}"), "rules[0]: needs exactly one of" },
		{ RULES("{'every': 1, 'on': 'connect', 'do': {'beep': 1}}"),
		  "needs exactly one of" },
		{ RULES("{'every': 1}"), "rules[0]: 'do' is missing" },
		{ RULES("{'every': 0, 'do': {'beep': 1}}"),
		  "every: must be a number of seconds from 0.1" },
		{ RULES("{'on': 'start', 'do': {'beep': 1}}"), "'start' is not one of connect" },
		{ RULES("{'every': 1, 'do': {'beep': 1}, 'else': {'beep': 2}}"),
		  "rules[0].else: a rule without" },
		{ RULES("{'name': 'r', 'every': 1, 'do': {'page': 'x'}}"),
		  "rules[0](r).do.page: there is no page" },
		{ RULES(WHEN_FLOAT("'else': [{'bep': 1}]")),
		  "else[0].bep: unknown key; did you mean 'beep'" },
		{ RULES(WHEN_FLOAT("'do': {'set': {'soc': '{value}'}}")),
		  "do.set: soc: 'OFF' is not a number" },
		{ RULES("7"), "rules[0]: expected an object" },
		{ "'rules': {}", "rules: expected a list" },
	};
	AUTO_BUFFER many = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++)
		assert_refused_for(examples[i][0], examples[i][1]);
	buffer_add_text(&many, "'rules': [");
	for (int i = 1; i <= MAX_RULES + 1; i++)
		buffer_printf(&many, "{'every': %d, 'do': {'beep': 1}},", i);
	buffer_add_text(&many, "]");
	assert_refused_for(buffer_text(&many), "the limit is 1024");
}

static void test_a_level_lights_only_what_a_rule_switched_off(void **state UNUSED)
{
	static const struct {
		const char *command;
		const char *reading;
		int backlight;
	} steps[] = {
		{ NULL, "OFF", 0 }, { NULL, "ON", 80 }, { "OFF", "OFF", 0 },
		{ NULL, "ON", 0 },  { "ON", "ON", 80 },
	};
	struct rig *rig = rig_new_running(RULES(
		WHEN_FLOAT("'do': {'backlight': 80}, 'else': {'backlight': 0}") ", {'when': " IS_ON(
			"lamp") ", 'do': {'backlight': 'ON'}}"));

	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		if (steps[i].command)
			assert_true(rig_run(rig, screen_set_backlight, steps[i].command));
		feed_each(rig, "float", steps[i].reading);
		rig_restart(rig, NULL);
		assert_int_equal(screen_view(rig->screen).backlight, steps[i].backlight);
	}
	assert_true(rig_run(rig, screen_set_backlight, "OFF"));
	rig_set(rig, "lamp", "ON");
	rig_wait(rig, 0);
	assert_int_equal(screen_view(rig->screen).backlight, 80);
	rig_free(rig);
}

static void test_a_restart_keeps_an_internal_item_that_a_rule_follows(void **state UNUSED)
{
	struct rig *rig = rig_new_running(CARDS(
		"{'name': 'float', 'type': 'toggle', 'internal': true}") ", 'rules': [" FOLLOW_FLOAT
									 "]");

	screen_report_touch(rig->screen, "float", 1);
	rig_restart(rig, NULL);
	rig_wait(rig, SECONDS(1));
	assert_sent(rig, "FT");
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_restart_runs_nothing_again_but_an_edit_does),
		cmocka_unit_test(test_no_message_of_a_burst_is_missed),
		cmocka_unit_test(test_a_timer_keeps_its_beat),
		cmocka_unit_test(test_connect_runs_for_each_connection_and_each_new_source),
		cmocka_unit_test(test_what_found_the_broker_away_is_sent_once_if_it_still_holds),
		cmocka_unit_test(test_a_notification_waits_for_the_display),
		cmocka_unit_test(test_a_reading_stays_text_in_a_notification),
		cmocka_unit_test(test_a_night_rule_does_not_wake_the_screen),
		cmocka_unit_test(test_rules_that_feed_each_other_are_cut_off),
		cmocka_unit_test(test_a_chain_of_rules_and_one_that_resets_itself_are_no_loop),
		cmocka_unit_test(test_a_loop_through_the_broker_dies),
		cmocka_unit_test(test_the_last_word_of_a_flood_counts),
		cmocka_unit_test(test_a_sent_layout_brings_rules_but_no_rights),
		cmocka_unit_test(test_a_wrong_rule_is_refused_with_its_place),
		cmocka_unit_test(test_a_level_lights_only_what_a_rule_switched_off),
		cmocka_unit_test(test_a_restart_keeps_an_internal_item_that_a_rule_follows),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
