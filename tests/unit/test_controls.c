/* What a touch sends to a device, and what the item shows until the device has answered. */
#include "tests/unit/rig.h"

#define PAGE(items) "'pages': [{'items': [" items "]}, {'name': 'other'}]"
#define LAMP(source, keys) \
	"{'name': 'lamp', 'type': 'toggle', 'source': {'topic': 't'" source "}" keys "}"
#define SWITCHES ", 'on_change': {'publish': 'cmd'}"
#define EXPECTS ", 'expect_within': 3"
#define TARGET(keys) \
	"{'name': 'target', 'type': 'slider', 'min': 16, 'max': 24, 'step': 0.5" keys "}"
#define PLUS(amount) "{'name': 'plus', 'type': 'button', 'on_tap': {'add': {'target': " amount "}}}"

static void touch(struct rig *rig, const char *name, uint16_t raw, int then_msec)
{
	screen_report_touch(rig->screen, name, raw);
	rig_wait(rig, MSEC(then_msec));
}

static void tap(struct rig *rig, const char *name)
{
	touch(rig, name, 1, 50);
	touch(rig, name, 0, 50);
}

static struct rig *rig_with_reading(const char *settings, const char *name, const char *payload)
{
	struct rig *rig = rig_new(settings);

	assert_true(rig_feed(rig, name, payload));
	buffer_clear(&rig->events);
	return rig;
}

static void test_a_touch_that_was_not_sent_is_taken_back(void **state UNUSED)
{
	static const char *const examples[][2] = {
		{ PAGE(LAMP("", SWITCHES)), "OFF" },
		{ PAGE(LAMP(EXPECTS, ", 'on_settle': {'publish': 'cmd'}")), "OFF" },
		{ PAGE(LAMP("", "")), "OFF" },
		{ PAGE(LAMP("", ", 'on_change': {'beep': 1}")), "OFF" },
		{ PAGE("{'name': 'lamp', 'type': 'toggle'" SWITCHES "}"), "ON" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples) * 2; i++) {
		struct rig *rig = rig_new(examples[i / 2][0]);

		if (i % 2 && screen_layout(rig->screen)->items->source.topic)
			assert_true(rig_feed(rig, "lamp", "OFF"));
		rig->broker_away = true;
		touch(rig, "lamp", 1, 500);
		assert_string_equal(rig_value(rig, "lamp"), examples[i / 2][1]);
		rig_free(rig);
	}
}

static void test_a_drag_that_was_not_sent_goes_back_on_the_panel(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, PAGE(TARGET(", 'source': 't'" SWITCHES)), "");

	assert_true(rig_feed(rig, "target", "18"));
	rig_settle(rig);
	rig_wait(rig, SECONDS(2));
	rig->broker_away = true;
	for (uint16_t raw = 60; raw < 64; raw++) {
		sim_display_touch(rig->display, 0, raw);
		rig_wait(rig, MSEC(100));
	}
	assert_string_equal(rig_value(rig, "target"), "21");
	rig_wait(rig, SECONDS(1));
	assert_int_equal(rig_slot(rig, 0)->item.value, 25);
	rig_free(rig);
}

static void test_a_lamp_that_never_answers_goes_back(void **state UNUSED)
{
	struct rig *rig = rig_with_reading(PAGE(LAMP(EXPECTS, SWITCHES)), "lamp", "OFF");

	touch(rig, "lamp", 1, 2999);
	assert_events(rig, "lamp=ON lamp:change cmd<-ON ");
	assert_string_equal(rig_reading(rig, "lamp"), "OFF");
	rig_wait(rig, MSEC(1));
	assert_events(rig, "lamp=OFF ");

	touch(rig, "lamp", 1, 1000);
	rig_restart(rig, NULL);
	assert_string_equal(rig_value(rig, "lamp"), "OFF");
	rig_free(rig);
}

static void test_with_no_reading_it_goes_back_to_what_it_showed(void **state UNUSED)
{
	struct rig *rig = rig_new(
		PAGE(TARGET(", 'value': 18, 'source': {'topic': 't'" EXPECTS "}" SWITCHES)));

	touch(rig, "target", 50, 1000);
	touch(rig, "target", 75, 3000);
	assert_string_equal(rig_value(rig, "target"), "18");
	rig_free(rig);
}

static void test_readings_that_disagree_wait(void **state UNUSED)
{
	struct rig *rig = rig_with_reading(PAGE(TARGET(", 'source': {'topic': 't'" EXPECTS "}")),
					   "target", "16");

	touch(rig, "target", 50, 1000);
	assert_true(rig_feed(rig, "target", "17") && rig_feed(rig, "target", "19"));
	assert_events(rig, "target=20 target:change ");
	assert_true(rig_feed(rig, "target", "20.1") && rig_feed(rig, "target", "22"));
	assert_events(rig, "target=20.1 target=22 ");

	touch(rig, "target", 0, 1000);
	assert_true(rig_feed(rig, "target", "21") && rig_feed(rig, "target", "18"));
	rig_wait(rig, SECONDS(2));
	assert_events(rig, "target=16 target:change target=18 ");
	rig_free(rig);
}

static void test_what_a_publish_sends(void **state UNUSED)
{
	static const char *const examples[][3] = {
		{ "toggle", "'map': {'ON': 'on', 'OFF': 'off'}", "on" },
		{ "toggle", "'map': {'on': 1}", "1" },
		{ "toggle", "'map': {'true': null}", "null" },
		{ "toggle", "'map': {'OFF': 'stop'}", "ON" },
		{ "toggle", "'map': {'ON': true}, 'payload': {'value': '{value}'}",
		  "{\"value\":true}" },
		{ "toggle", "'map': {'ON': {'a': [1]}}", "{\"a\":[1]}" },
		{ "toggle", "'map': {'ON': '{value}'}, 'payload': 'a {value}'", "a {value}" },
		{ "slider", "'scale': 0.01", "0.01" },
		{ "slider", "'scale': 2.54, 'decimals': 0, 'payload': ['{value}']", "[3]" },
		{ "slider", "'scale': 0.1, 'offset': 0.2, 'payload': 'V={value}'", "V=0.3" },
		{ "slider", "'map': {'1.0': 'low'}, 'scale': 5", "low" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		AUTO_FREE char *settings =
			xasprintf(PAGE("{'name': 'it', 'type': '%s', 'on_settle': {'publish': "
				       "{'topic': 'cmd', %s}}}"),
				  examples[i][0], examples[i][1]);
		AUTO_FREE char *expected = xasprintf("cmd<-%s ", examples[i][2]);
		struct rig *rig = rig_new(settings);

		touch(rig, "it", 1, 300);
		assert_contains(buffer_text(&rig->events), expected);
		assert_null(strstr(buffer_text(&rig_log), "publish"));
		rig_free(rig);
	}
}

static void test_touches_give_multiples_of_the_step(void **state UNUSED)
{
	static const char *const examples[][3] = {
		{ "'min': 16, 'max': 24, 'step': 0.5", "67", "21.5" },
		{ "'min': 1, 'max': 11, 'step': 2", "45", "5" },
		{ "'max': 10, 'step': 4", "100", "8" },
		{ "'max': 0.3, 'step': 0.1", "100", "0.3" },
		{ "'min': -0.3, 'max': 0.7, 'step': 0.1, 'value': 0.5", "30", "0" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		AUTO_FREE char *settings =
			xasprintf(PAGE("{'name': 'it', 'type': 'slider', %s}"), examples[i][0]);
		struct rig *rig = rig_new(settings);

		touch(rig, "it", (uint16_t)strtoul(examples[i][1], NULL, 10), 0);
		assert_string_equal(rig_value(rig, "it"), examples[i][2]);
		rig_free(rig);
	}
}

static void test_a_drag_settles_once_and_repeats_no_step(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGE(TARGET(", 'on_settle': {'publish': 'cmd'}")));

	for (uint16_t raw = 30; raw < 70; raw++)
		touch(rig, "target", raw, 50);
	rig_wait(rig, MSEC(249));
	assert_int_equal(rig_count_events(rig, "cmd<-"), 0);
	assert_int_equal(rig_count_events(rig, "target:change"), 7);
	buffer_clear(&rig->events);
	rig_wait(rig, SECONDS(5));
	assert_events(rig, "cmd<-21.5 ");

	touch(rig, "target", 0, 0);
	screen_end_touches(rig->screen);
	rig_wait(rig, SECONDS(5));
	assert_events(rig, "target=16 target:change cmd<-16 ");
	rig_free(rig);
}

#define BUTTON(keys) "{'name': 'b', 'type': 'button', 'on_tap': {'publish': 'tap'}" keys "}"

static void test_only_a_short_press_is_a_tap(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGE(BUTTON("")));

	touch(rig, "b", 1, 799);
	touch(rig, "b", 0, 1000);
	assert_events(rig, "b=ON b:press b=OFF b:release tap<-OFF ");
	touch(rig, "b", 1, 1200);
	touch(rig, "b", 0, 1000);

	touch(rig, "b", 1, 100);
	screen_end_touches(rig->screen);
	touch(rig, "b", 1, 100);
	screen_report_press_cut(rig->screen, "b");
	touch(rig, "b", 1, 100);
	assert_true(rig_run(rig, screen_set_page, "other"));
	rig_wait(rig, MSEC(1));
	touch(rig, "b", 0, 1000);
	assert_int_equal(rig_count_events(rig, "b:release"), 4);
	assert_int_equal(rig_count_events(rig, "tap<-"), 0);
	rig_free(rig);
}

static void test_a_press_that_turns_the_page_is_a_tap(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGE(BUTTON(", 'on_press': {'page': 'other'}")));

	tap(rig, "b");
	assert_int_equal(rig_count_events(rig, "tap<-"), 1);
	rig_free(rig);
}

static void test_plus_counts_as_a_finger_on_its_target(void **state UNUSED)
{
	struct rig *rig = rig_with_reading(
		PAGE(PLUS("0.5") ", " TARGET(", 'source': {'topic': 't'" EXPECTS
					     "}, 'on_settle': {'publish': 'cmd'}")),
		"target", "22.5");

	for (int i = 0; i < 5; i++)
		tap(rig, "plus");
	rig_wait(rig, SECONDS(1));
	assert_int_equal(rig_count_events(rig, "target:change"), 3);
	assert_int_equal(rig_count_events(rig, "cmd<-"), 1);
	assert_contains(buffer_text(&rig->events), "cmd<-24 ");
	rig_wait(rig, SECONDS(3));
	assert_string_equal(rig_value(rig, "target"), "22.5");
	rig_free(rig);
}

static void test_nothing_is_added_to_an_unknown_reading(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGE(PLUS("0.5") ", " TARGET(", 'source': 't'" SWITCHES)));

	tap(rig, "plus");
	assert_true(rig_feed(rig, "target", "20") && rig_feed(rig, "target", "unavailable"));
	tap(rig, "plus");
	assert_int_equal(rig_count_events(rig, "cmd<-"), 0);
	assert_contains(buffer_text(&rig_log), "target: the reading is unknown");
	rig_free(rig);
}

static void test_nothing_is_added_to_a_number_that_could_not_show_its_reading(void **state UNUSED)
{
	struct rig *rig = rig_with_reading(
		PAGE(PLUS("1") ", {'name': 'target', 'type': 'number', 'max': 50, 'source': 't'}"),
		"target", "20");

	assert_false(rig_feed(rig, "target", "60"));
	tap(rig, "plus");
	assert_int_equal(rig_count_events(rig, "target:change"), 0);
	rig_free(rig);
}

static void test_a_release_that_the_driver_made_up_is_no_tap(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, PAGE(BUTTON("")), "");

	sim_display_press(rig->display, 0);
	rig_wait(rig, MSEC(100));
	screen_replay(rig->screen);
	rig_wait(rig, MSEC(600));
	assert_events(rig, "b=ON b:press b=OFF b:release ");
	rig_free(rig);
}

static void test_actions_run_one_add_deep(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGE(PLUS(
		"1") ", {'name': 'target', 'type': 'number', 'on_change': [{'publish': 'first'},"
		     " {'add': {'next': 2, 'target': 10}}]},"
		     "{'name': 'next', 'type': 'gauge', 'on_change': {'publish': 'second'}}"));

	tap(rig, "plus");
	assert_events(rig,
		      "plus=ON plus:press plus=OFF plus:release target=1 target:change first<-1 "
		      "next=2 next:change target=11 target:change ");
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_touch_that_was_not_sent_is_taken_back),
		cmocka_unit_test(test_a_drag_that_was_not_sent_goes_back_on_the_panel),
		cmocka_unit_test(test_a_lamp_that_never_answers_goes_back),
		cmocka_unit_test(test_with_no_reading_it_goes_back_to_what_it_showed),
		cmocka_unit_test(test_readings_that_disagree_wait),
		cmocka_unit_test(test_what_a_publish_sends),
		cmocka_unit_test(test_touches_give_multiples_of_the_step),
		cmocka_unit_test(test_a_drag_settles_once_and_repeats_no_step),
		cmocka_unit_test(test_only_a_short_press_is_a_tap),
		cmocka_unit_test(test_a_press_that_turns_the_page_is_a_tap),
		cmocka_unit_test(test_plus_counts_as_a_finger_on_its_target),
		cmocka_unit_test(test_nothing_is_added_to_an_unknown_reading),
		cmocka_unit_test(test_nothing_is_added_to_a_number_that_could_not_show_its_reading),
		cmocka_unit_test(test_a_release_that_the_driver_made_up_is_no_tap),
		cmocka_unit_test(test_actions_run_one_add_deep),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
