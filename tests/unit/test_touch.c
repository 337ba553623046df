/* How the screen behaves under a finger, and when there is none: idling and notifications. */
#include "tests/unit/rig.h"

#define PAGES                                                                                  \
	"'pages': [{'name': 'home', 'items': ["                                                \
	"{'name': 'lamp', 'type': 'toggle'}, {'name': 'level', 'type': 'slider', 'max': 254}," \
	"{'name': 'ok', 'type': 'button'}]}, {'name': 'more'}]"

static void touch(struct rig *rig, const char *name, uint16_t raw)
{
	screen_report_touch(rig->screen, name, raw);
}

static void test_a_late_echo_does_not_flicker_a_toggle(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGES);

	touch(rig, "lamp", 1);
	rig_wait(rig, MSEC(300));
	touch(rig, "lamp", 0);
	assert_events(rig, "lamp=ON lamp:change lamp=OFF lamp:change ");
	assert_true(rig_set(rig, "lamp", "ON"));
	rig_wait(rig, MSEC(499));
	assert_true(rig_set(rig, "lamp", "OFF"));
	rig_wait(rig, SECONDS(1));
	assert_events(rig, "");
	rig_free(rig);
}

static void test_a_held_write_is_neither_lost_nor_reported_shown(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGES);

	touch(rig, "level", 50);
	assert_true(rig_set(rig, "level", "10"));

	uint64_t revision = screen_revision(rig->screen);

	screen_report_shown(rig->screen, revision);
	assert_false(screen_has_shown(rig->screen, revision));
	rig_wait(rig, MSEC(500));
	assert_events(rig, "level=127 level:change level=10 ");
	assert_false(screen_has_shown(rig->screen, revision));
	screen_report_shown(rig->screen, screen_revision(rig->screen));
	assert_true(screen_has_shown(rig->screen, revision));

	touch(rig, "level", 50);
	assert_true(rig_set(rig, "level", "20"));
	rig_restart(rig, NULL);
	assert_string_equal(rig_value(rig, "level"), "20");
	rig_free(rig);
}

static void test_a_held_write_outlasts_a_stray_release(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGES);

	touch(rig, "ok", 1);
	touch(rig, "ok", 0);
	assert_true(rig_set(rig, "ok", "ON"));
	touch(rig, "ok", 0);
	rig_wait(rig, SECONDS(1));
	assert_string_equal(rig_value(rig, "ok"), "ON");
	rig_restart(rig, NULL);
	assert_string_equal(rig_value(rig, "ok"), "ON");
	rig_free(rig);
}

static void test_the_end_of_a_drag_is_not_saved_over_a_newer_write(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGES);

	touch(rig, "level", 50);
	touch(rig, "level", 100);
	assert_true(rig_set(rig, "level", "20"));
	rig_wait(rig, MSEC(100));
	assert_events(rig, "level=127 level:change level=254 level:change ");
	rig_restart(rig, NULL);
	assert_string_equal(rig_value(rig, "level"), "20");
	rig_free(rig);
}

static void test_a_drag_reports_twenty_changes_a_second_and_its_last(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGES);
	size_t changes = 0;

	for (uint16_t raw = 1; raw <= 100; raw++) {
		touch(rig, "level", raw);
		rig_wait(rig, MSEC(10));
	}
	for (const char *at = buffer_text(&rig->events); (at = strstr(at + 1, ":change"));)
		changes++;
	assert_int_equal(changes, 20);
	rig_wait(rig, MSEC(60));
	assert_string_equal(rig_value(rig, "level"), "254");
	rig_free(rig);
}

static void test_a_button(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGES);

	touch(rig, "ok", 0);
	touch(rig, "ok", 1);
	rig_wait(rig, MSEC(799));
	touch(rig, "ok", 0);
	rig_wait(rig, SECONDS(1));
	assert_events(rig, "ok=ON ok:press ok=OFF ok:release ");
	touch(rig, "ok", 1);
	rig_wait(rig, SECONDS(5));
	screen_report_offline(rig->screen);
	assert_events(rig, "ok=ON ok:press ok:long_press ok=OFF ");
	touch(rig, "ok", 1);
	rig_restart(rig, NULL);
	assert_string_equal(rig_value(rig, "ok"), "OFF");
	rig_free(rig);
}

static void test_actions(void **state UNUSED)
{
	struct rig *rig = rig_new(
		"'pages': [{'items': [{'name': 'copy', 'type': 'text'},"
		"{'name': 'level', 'type': 'slider', 'on_change': [{'set': {'copy': 'at "
		"{value}%'}},"
		" {'backlight': '{value}'}, {'beep': 2}, {'page': 'next'}, {'publish': 'bare'},"
		" {'publish': {'topic': 'json', 'payload': {'to': ['{value}']}}}]}]}, {'name': "
		"'end'}]");

	touch(rig, "level", 40);
	assert_events(rig, "level=40 level:change copy=at 40% bare<-40 json<-{\"to\":[40]} ");
	assert_int_equal(screen_backlight(rig->screen), 40);
	assert_true(screen_has_beep(rig->screen));
	assert_string_equal(screen_page(rig->screen)->name, "end");
	assert_true(rig_set(rig, "level", "41"));
	rig_wait(rig, SECONDS(1));
	assert_events(rig, "level=41 ");
	rig_free(rig);
}

static void test_idling(void **state UNUSED)
{
	struct rig *rig = rig_new(
		PAGES
		", 'idle': {'dim_after': 10, 'dim_level': 5, 'home_after': 20, 'off_after': 30}");

	assert_true(rig_run(rig, screen_set_page, "more"));
	rig_wait(rig, SECONDS(10));
	assert_int_equal(screen_view(rig->screen).backlight, 5);
	rig_wait(rig, SECONDS(10));
	assert_string_equal(screen_page(rig->screen)->name, "home");
	rig_wait(rig, SECONDS(10));
	assert_int_equal(screen_view(rig->screen).backlight, 0);
	assert_int_equal(screen_backlight(rig->screen), 100);
	rig_free(rig);
}

static void test_the_touch_that_wakes_does_nothing_else(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGES ", 'idle': {'off_after': 30}");

	rig_wait(rig, SECONDS(30));
	touch(rig, "ok", 1);
	rig_wait(rig, SECONDS(2));
	touch(rig, "ok", 0);
	assert_int_equal(screen_view(rig->screen).backlight, 100);
	rig_wait(rig, SECONDS(30));
	for (uint16_t raw = 1; raw < 10; raw++) {
		touch(rig, "level", raw);
		rig_wait(rig, MSEC(200));
	}
	assert_true(rig_run(rig, screen_set_backlight, "OFF"));
	touch(rig, "lamp", 1);
	assert_int_equal(screen_backlight(rig->screen), 100);
	assert_events(rig, "");
	rig_wait(rig, SECONDS(1));
	touch(rig, "level", 100);
	assert_events(rig, "level=254 level:change ");
	rig_free(rig);
}

static const char *line_shown(const struct rig *rig, size_t line)
{
	return screen_value(rig->screen, &screen_view(rig->screen).page->items[line])->text;
}

static void test_notifications_wrap_queue_and_restore_the_page(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGES ", 'backlight': 0, 'notify': {'line_length': 11}");

	assert_true(rig_run(rig, screen_notify, "{'text': 'The washing is done', 'beep': true}"));
	assert_string_equal(line_shown(rig, 0), "The washing");
	assert_string_equal(line_shown(rig, 1), "is done");
	assert_int_equal(screen_view(rig->screen).backlight, 100);
	assert_true(screen_has_beep(rig->screen));
	for (int i = 1; i < MAX_NOTIFICATIONS; i++)
		assert_true(rig_run(rig, screen_notify, "{braces}"));
	assert_false(rig_run(rig, screen_notify, "one too many"));
	assert_int_equal(rig->error.code, ERROR_BUSY);
	rig_wait(rig, SECONDS(5));
	assert_string_equal(line_shown(rig, 0), "{braces}");

	screen_report_offline(rig->screen);
	assert_ptr_equal(screen_view(rig->screen).page, screen_page(rig->screen));
	assert_int_equal(screen_view(rig->screen).backlight, 0);
	assert_false(screen_has_beep(rig->screen));
	assert_false(rig_run(rig, screen_notify, "anyone?"));
	assert_int_equal(rig->error.code, ERROR_OFFLINE);
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_late_echo_does_not_flicker_a_toggle),
		cmocka_unit_test(test_a_held_write_is_neither_lost_nor_reported_shown),
		cmocka_unit_test(test_a_held_write_outlasts_a_stray_release),
		cmocka_unit_test(test_the_end_of_a_drag_is_not_saved_over_a_newer_write),
		cmocka_unit_test(test_a_drag_reports_twenty_changes_a_second_and_its_last),
		cmocka_unit_test(test_a_button),
		cmocka_unit_test(test_actions),
		cmocka_unit_test(test_idling),
		cmocka_unit_test(test_the_touch_that_wakes_does_nothing_else),
		cmocka_unit_test(test_notifications_wrap_queue_and_restore_the_page),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
