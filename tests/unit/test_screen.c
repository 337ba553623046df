/* The command layer: values, formats, sources, pages, layouts, and what is kept of them. */
#include "tests/unit/rig.h"

#define ITEMS                                                                               \
	"{'name': 'power', 'type': 'gauge', 'min': -1000, 'max': 4000, 'range': [0, 160]}," \
	"{'name': 'count', 'type': 'number'}, {'name': 'lamp', 'type': 'toggle'},"          \
	"{'name': 'title', 'type': 'text', 'value': 'Hall'}, {'name': 'time', 'type': 'clock'}"
#define PAGES "'pages': [{'name': 'home', 'items': [" ITEMS "]}, {'name': 'more', 'background': 2}]"
#define OTHER "{'pages': [{'name': 'new', 'items': [{'name': 'power', 'type': 'ring'}]}]}"

struct example {
	const char *item;
	const char *payload;
	const char *expected;
};

static void test_values_are_read_as_people_write_them(void **state UNUSED)
{
	static const struct example examples[] = {
		{ "power", "21", "21" },
		{ "power", " 21.50\n", "21.5" },
		{ "power", "21,5", "21.5" },
		{ "power", "0,125", "0.125" },
		{ "power", "\u22123", "-3" },
		{ "power", "1e9", "4000" },
		{ "power", "-0", "0" },
		{ "count", "0x7B", "123" },
		{ "count", "65535.4", "65535" },
		{ "lamp", "yes", "ON" },
		{ "lamp", "Toggle", "OFF" },
		{ "lamp", "1.0", "ON" },
		{ "lamp", " false ", "OFF" },
		{ "title", "a\tb\r\n", "a b" },
		{ "title", "%s%n {}", "%s%n {}" },
		{ "title", "", "" },
	};
	struct rig *rig = rig_new(PAGES);

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		assert_true(rig_set(rig, examples[i].item, examples[i].payload));
		assert_string_equal(rig_value(rig, examples[i].item), examples[i].expected);
	}
	assert_true(rig_set(rig, "power", "1500"));
	assert_int_equal(screen_raw(rig->screen, screen_layout(rig->screen)->items), 80);
	rig_free(rig);
}

static void test_a_bad_value_names_its_cause_and_changes_nothing(void **state UNUSED)
{
	static const struct example examples[] = {
		{ "power", "1,234", "ambiguous" },
		{ "power", "12 W", "not a number" },
		{ "power", "inf", "not a number" },
		{ "power", "unavailable", "last value stays" },
		{ "power", "NaN", "last value stays" },
		{ "power", "", "last value stays" },
		{ "count", "65536", "0..65535" },
		{ "count", "-1", "0..65535" },
		{ "lamp", "2", "not ON, OFF" },
		{ "time", "12:00", "takes no value" },
		{ "title", "\xFF", "not UTF-8" },
		{ "pwoer", "1", "did you mean \"power\"" },
	};
	struct rig *rig = rig_new(PAGES);

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		assert_false(rig_set(rig, examples[i].item, examples[i].payload));
		assert_contains(rig->error.text, examples[i].expected);
	}
	assert_events(rig, "");
	rig_free(rig);
}

static void test_a_batch_is_applied_whole_or_not_at_all(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGES);

	assert_false(rig_run(rig, screen_set_values, "{'power': 5, 'count': -1}"));
	assert_false(rig_run(rig, screen_set_values, "[1]"));
	assert_events(rig, "");
	assert_true(
		rig_run(rig, screen_set_values, "{'power': null, 'lamp': 'toggle', 'title': 2.5}"));
	assert_events(rig, "lamp=ON title=2.5 ");
	rig_free(rig);
}

static void test_formats(void **state UNUSED)
{
	static const struct example examples[] = {
		{ "{:.1f} °C", "21.46", "21.5 °C" }, { "{:.1f}", "-0.04", "0.0" },
		{ "{:+d} W", "1199.7", "+1200 W" },  { "{:03d}", "7", "007" },
		{ "{:06.1f}", "-2", "-002.0" },	     { "[{:^5}]", "é", "[  é  ]" },
		{ "[{:4}]", "7", "[   7]" },	     { "Door: {}", "open\n", "Door: open" },
		{ "{:.1f} °C", "off", "off" },	     { "{{{value}}} %n", "-1.50", "{-1.50} %n" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		AUTO_FREE char *settings = xasprintf(
			"'pages': [{'items': [{'name': 't', 'type': 'text', 'format': '%s'}]}]",
			examples[i].item);
		struct rig *rig = rig_new(settings);

		assert_true(rig_set(rig, "t", examples[i].payload));
		rig_restart(rig, NULL);
		assert_string_equal(rig_value(rig, "t"), examples[i].expected);
		rig_free(rig);
	}
}

static void test_sources(void **state UNUSED)
{
	struct rig *rig = rig_new("'pages': [{'items': [{'name': 'kw', 'type': 'text', 'format': "
				  "'{:.2f} kW', 'source':"
				  " {'topic': 't', 'field': 'a.b.1', 'scale': 0.001, 'offset': 1, "
				  "'stale_after': 60}},"
				  "{'name': 'door', 'type': 'indicator', 'source': {'topic': 't', "
				  "'map': {'open': 1}}}]}]");

	assert_string_equal(rig_value(rig, "kw"), "--");
	assert_true(rig_feed(rig, "kw", "{'a': {'b': [0, 1500]}, 'id': 99999999999999999999}"));
	rig_wait(rig, SECONDS(59));
	assert_true(rig_feed(rig, "kw", "{'battery': 90}"));
	assert_events(rig, "kw=2.50 kW ");
	rig_wait(rig, SECONDS(1));
	assert_events(rig, "kw=-- ");
	assert_true(rig_feed(rig, "kw", "{'a.b': [0, '0']}") && rig_feed(rig, "kw", "unavailable"));
	assert_true(rig_feed(rig, "door", "'OPEN'") && rig_feed(rig, "door", "unknown"));
	assert_events(rig, "kw=1.00 kW kw=-- door=ON ");
	assert_false(rig_feed(rig, "kw", "Offline"));
	assert_contains(rig->error.text, "needs a JSON payload");
	rig_free(rig);
}

static void test_pages_backgrounds_and_backlight(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGES);

	assert_true(rig_run(rig, screen_set_background, "5"));
	assert_true(rig_run(rig, screen_set_page, "previous"));
	assert_int_equal(screen_background(rig->screen), 2);
	assert_true(rig_run(rig, screen_set_page, "next"));
	assert_int_equal(screen_background(rig->screen), 5);
	assert_false(rig_run(rig, screen_set_page, "mroe"));
	assert_int_equal(rig->error.code, ERROR_UNKNOWN_PAGE);

	assert_true(rig_run(rig, screen_set_backlight, "1") &&
		    rig_run(rig, screen_set_backlight, "0"));
	assert_int_equal(screen_backlight(rig->screen), 0);
	rig_restart(rig, NULL);
	assert_true(rig_run(rig, screen_set_backlight, "ON"));
	assert_int_equal(screen_backlight(rig->screen), 1);
	assert_int_equal(screen_background(rig->screen), 5);
	assert_false(rig_run(rig, screen_set_backlight, "101"));
	rig_free(rig);
}

static void test_values_carry_over_between_layouts(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGES);

	assert_true(rig_run(rig, screen_set_values, "{'power': 50, 'count': 7}"));
	assert_true(rig_run(rig, screen_set_layout, OTHER));
	rig_restart(rig, NULL);
	assert_string_equal(screen_page(rig->screen)->name, "new");
	assert_string_equal(rig_value(rig, "power"), "50");
	screen_reset_layout(rig->screen);
	assert_string_equal(rig_value(rig, "count"), "7");
	rig_free(rig);
}

static void test_an_edit_of_the_file_ends_what_overrode_it(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGES);

	assert_true(rig_run(rig, screen_set_backlight, "10") && rig_set(rig, "count", "7"));
	assert_true(rig_run(rig, screen_set_layout, OTHER));
	rig_restart(rig, PAGES ", 'backlight': 60");
	assert_int_equal(screen_backlight(rig->screen), 60);
	assert_string_equal(screen_page(rig->screen)->name, "new");
	rig_restart(rig, "'pages': [{'name': 'edited', 'items': [" ITEMS "]}]");
	assert_string_equal(screen_page(rig->screen)->name, "edited");
	assert_string_equal(rig_value(rig, "count"), "7");
	rig_free(rig);
}

static void test_only_a_trusted_layout_reaches_the_broker(void **state UNUSED)
{
	static const char *const layouts[] = {
		"{'pages': [{'items': [{'name': 'a', 'type': 'text', 'source': 'secret'}]}]}",
		"{'pages': [{'items': [{'name': 'a', 'type': 'button', 'on_press': {'publish': "
		"'x'}}]}]}",
	};

	for (size_t i = 0; i < ARRAY_SIZE(layouts); i++) {
		struct rig *rig = rig_new(PAGES);

		assert_false(rig_run(rig, screen_set_layout, layouts[i]));
		assert_contains(rig->error.text, "trusted_layouts");
		rig_restart(rig, PAGES ", 'trusted_layouts': true");
		assert_true(rig_run(rig, screen_set_layout, layouts[i]));
		rig_restart(rig, PAGES);
		assert_string_equal(screen_page(rig->screen)->name, "home");
		rig_free(rig);
	}
}

static void test_a_value_set_to_the_default_outlasts_the_default(void **state UNUSED)
{
	struct rig *rig = rig_new("'pages': [{'items': [{'name': 'lamp', 'type': 'toggle'}]}]");

	assert_true(rig_set(rig, "lamp", "OFF"));
	rig_restart(rig,
		    "'pages': [{'items': [{'name': 'lamp', 'type': 'toggle', 'value': true}]}]");
	assert_string_equal(rig_value(rig, "lamp"), "OFF");
	rig_free(rig);
}

#define JOG                                                                              \
	"{'name': 'jog', 'type': 'button', 'on_release': [{'publish': 'stop'}, {'set': " \
	"{'speed': 3}}, {'page': 'parked'}]}"
#define MACHINE \
	"'pages': [{'items': [" JOG ", {'name': 'speed', 'type': 'slider'}]}, {'name': 'parked'}]"
#define RELEASE "jog=OFF jog:release stop<-OFF speed=3 "

static struct rig *hold_jog(struct rig *rig)
{
	screen_report_touch(rig->screen, "jog", 1);
	assert_events(rig, "jog=ON jog:press ");
	return rig;
}

static void assert_the_finger_does_no_more(struct rig *rig)
{
	rig_wait(rig, SECONDS(2));
	screen_report_touch(rig->screen, "jog", 0);
	screen_end_touches(rig->screen);
	assert_events(rig, "");
}

static void test_ending_the_touches_releases_once_and_saves_what_that_did(void **state UNUSED)
{
	struct rig *rig = hold_jog(rig_new(MACHINE));

	screen_end_touches(rig->screen);
	assert_events(rig, RELEASE);
	assert_the_finger_does_no_more(rig);
	rig_restart(rig, NULL);
	assert_string_equal(rig_value(rig, "jog"), "OFF");
	assert_string_equal(rig_value(rig, "speed"), "3");
	assert_string_equal(screen_page(rig->screen)->name, "parked");
	rig_free(rig);
}

static void test_ending_the_touches_reports_where_a_drag_got_to(void **state UNUSED)
{
	struct rig *rig = rig_new(MACHINE);

	screen_report_touch(rig->screen, "speed", 50);
	screen_report_touch(rig->screen, "speed", 0);
	assert_events(rig, "speed=50 speed:change ");
	screen_end_touches(rig->screen);
	assert_events(rig, "speed=0 speed:change ");
	assert_the_finger_does_no_more(rig);
	rig_free(rig);
}

static void test_a_new_layout_runs_the_old_on_release(void **state UNUSED)
{
	static const char *const items[] = {
		"",
		"{'name': 'jog', 'type': 'button'}",
		"{'name': 'jog', 'type': 'button', 'on_release': {'publish': 'other'}}",
		"{'name': 'jog', 'type': 'text'}",
	};

	for (size_t i = 0; i < ARRAY_SIZE(items); i++) {
		struct rig *rig = hold_jog(rig_new(MACHINE ", 'trusted_layouts': true"));
		AUTO_FREE char *layout = xasprintf("{'pages': [{'items': [%s]}]}", items[i]);

		assert_true(rig_run(rig, screen_set_layout, layout));
		assert_events(rig, RELEASE);
		assert_the_finger_does_no_more(rig);
		screen_reset_layout(rig->screen);
		assert_string_equal(rig_value(rig, "speed"), "3");
		rig_free(rig);
	}
}

static void test_a_layout_that_changes_nothing_releases_nothing(void **state UNUSED)
{
	struct rig *rig = hold_jog(rig_new(MACHINE));

	assert_true(rig_run(rig, screen_set_layout, "{" MACHINE "}"));
	assert_false(rig_run(rig, screen_set_layout, "{'pages': 1}"));
	screen_reset_layout(rig->screen);
	rig_wait(rig, MSEC(1));
	assert_events(rig, "");
	rig_free(rig);
}

static void test_a_release_that_turns_the_page_releases_another_button_once(void **state UNUSED)
{
	struct rig *rig = rig_new(
		"'pages': [{'items': [{'name': 'lift', 'type': 'button', 'on_release': {'page': "
		"'next'}}, " JOG ", {'name': 'speed', 'type': 'slider'}]}, {'name': 'parked'}]");

	screen_report_touch(rig->screen, "lift", 1);
	assert_events(rig, "lift=ON lift:press ");
	screen_end_touches(hold_jog(rig)->screen);
	assert_events(rig, RELEASE "lift=OFF lift:release ");
	assert_the_finger_does_no_more(rig);
	rig_free(rig);
}

static void test_a_press_on_a_page_that_is_leaving_is_released_at_once(void **state UNUSED)
{
	struct rig *rig = rig_new(MACHINE);

	assert_true(rig_run(rig, screen_set_page, "parked"));
	rig_wait(hold_jog(rig), MSEC(1));
	assert_events(rig, RELEASE);
	assert_the_finger_does_no_more(rig);
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_values_are_read_as_people_write_them),
		cmocka_unit_test(test_a_bad_value_names_its_cause_and_changes_nothing),
		cmocka_unit_test(test_a_batch_is_applied_whole_or_not_at_all),
		cmocka_unit_test(test_formats),
		cmocka_unit_test(test_sources),
		cmocka_unit_test(test_pages_backgrounds_and_backlight),
		cmocka_unit_test(test_values_carry_over_between_layouts),
		cmocka_unit_test(test_an_edit_of_the_file_ends_what_overrode_it),
		cmocka_unit_test(test_only_a_trusted_layout_reaches_the_broker),
		cmocka_unit_test(test_a_value_set_to_the_default_outlasts_the_default),
		cmocka_unit_test(test_ending_the_touches_releases_once_and_saves_what_that_did),
		cmocka_unit_test(test_ending_the_touches_reports_where_a_drag_got_to),
		cmocka_unit_test(test_a_new_layout_runs_the_old_on_release),
		cmocka_unit_test(test_a_layout_that_changes_nothing_releases_nothing),
		cmocka_unit_test(test_a_release_that_turns_the_page_releases_another_button_once),
		cmocka_unit_test(test_a_press_on_a_page_that_is_leaving_is_released_at_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
