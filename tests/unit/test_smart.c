/* The Smart Display driver against the simulated display, on a clock of our own. */
#include "drivers/smart/encode.h"
#include "tests/unit/rig.h"

#define HOME                                                                               \
	"{'name': 'home', 'items': [{'name': 'power', 'type': 'gauge', 'x': 20, 'y': -4}," \
	"{'name': 'lamp', 'type': 'toggle'}, {'name': 'title', 'type': 'text'},"           \
	"{'name': 'time', 'type': 'clock'}, {'name': 'trend', 'type': 'graph'}]}"
#define MOVED                                                                               \
	"{'name': 'moved', 'items': [{'name': 'solar', 'type': 'gauge', 'x': 21, 'y': -4}," \
	"{'name': 'fan', 'type': 'toggle'}, {'name': 'note', 'type': 'text'},"              \
	"{'name': 'time2', 'type': 'clock'}, {'name': 'trend2', 'type': 'graph'}]}"
#define PAGES "'pages': [" HOME ", " MOVED ", {'name': 'flash', 'stored': 2}]"
#define GAUGES                                                                                 \
	"'pages': [{'items': [{'name': 'a', 'type': 'gauge'}, {'name': 'b', 'type': 'gauge'}," \
	"{'name': 'c', 'type': 'gauge', 'slot': 4}, {'name': 'd', 'type': 'slider', 'slot': 5}]}]"

static struct rig *start(const char *settings)
{
	return rig_new_online(SIM_CURRENT, settings, "");
}

static void test_a_page_turn_writes_only_what_differs(void **state UNUSED)
{
	struct rig *rig = start(PAGES);

	assert_true(rig_run(rig, screen_set_page, "moved"));
	rig_settle(rig);
	assert_string_equal(buffer_text(&rig->frames),
			    "67B#2F04210100000000 67B#2B00200315000000 67B#2F04210101000000 "
			    "67B#4001200800000000 ");
	rig_free(rig);
}

static void test_2020_firmware_is_configured_through_nmt(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_2020, PAGES, "");

	assert_true(rig_run(rig, screen_set_page, "moved"));
	rig_settle(rig);
	assert_contains(buffer_text(&rig->frames), "000#807B ");
	assert_contains(buffer_text(&rig->frames), "67B#2B00200315000000 ");
	assert_contains(buffer_text(&rig->frames), "000#017B ");
	assert_int_equal(rig_slot(rig, 0)->item.x, 21);
	assert_int_equal(rig_counters(rig)->ignored_writes, 0);
	rig_free(rig);
}

static void test_a_missed_reboot_is_mended_within_ten_seconds(void **state UNUSED)
{
	for (int variant = 0; variant < 40; variant++) {
		struct rig *rig = rig_new_online(variant % 2 ? SIM_2020 : SIM_CURRENT, PAGES, "");

		sim_display_options(rig->display)->waits_for_start = variant % 4 == 1;
		assert_true(rig_set(rig, "power", "77"));
		rig_wait(rig, MSEC(53 * variant));
		sim_display_reboot(rig->display, false);
		rig_wait(rig, SECONDS(10));
		assert_int_equal(rig_slot(rig, 0)->item.x, 20);
		assert_int_equal(rig_slot(rig, 0)->item.value, 77);
		assert_events(rig, "power=77 ");
		rig_free(rig);
	}
}

static void test_a_long_start_screen_is_waited_out(void **state UNUSED)
{
	struct rig *rig = start(PAGES);

	sim_display_options(rig->display)->start_screen_ms = 20000;
	sim_display_reboot(rig->display, true);
	rig_wait(rig, SECONDS(25));
	assert_int_equal(rig_slot(rig, 0)->item.x, 20);
	assert_true(screen_is_online(rig->screen));
	rig_free(rig);
}

static void test_flash_is_spared(void **state UNUSED)
{
	for (int stored = 0; stored < 2; stored++) {
		struct rig *rig = start(PAGES ", 'backlight': 70");

		assert_true(rig_run(rig, screen_set_page, stored ? "flash" : "home"));
		rig_settle(rig);

		struct sim_counters before = *rig_counters(rig);

		rig_restart(rig, NULL);
		rig_settle(rig);
		assert_true(rig_run(rig, screen_set_backlight, "70"));
		rig_wait(rig, SECONDS(600));
		assert_int_equal(rig_counters(rig)->flash_writes, before.flash_writes);
		assert_int_equal(rig_counters(rig)->blanks, before.blanks);
		rig_free(rig);
	}
}

static void test_a_display_without_pages_keeps_its_own(void **state UNUSED)
{
	struct rig *rig = start("'backlight': 30");

	screen_replay(rig->screen);
	rig_settle(rig);
	assert_int_equal(sim_display_screen(rig->display)->backlight, 30);
	assert_int_equal(rig_counters(rig)->geometry_writes + rig_counters(rig)->blanks, 0);
	rig_free(rig);
}

static void test_replay_writes_everything_again(void **state UNUSED)
{
	struct rig *rig = start(PAGES);
	unsigned int first = rig_counters(rig)->geometry_writes;

	screen_replay(rig->screen);
	rig_settle(rig);
	assert_int_equal(rig_counters(rig)->geometry_writes, first + 5 * 4 + 59);
	rig_free(rig);
}

static void test_a_flood_starves_nothing_and_the_newest_wins(void **state UNUSED)
{
	struct rig *rig = start(PAGES);

	assert_true(rig_set(rig, "title", "patient"));
	for (int i = 0; i <= 300; i++) {
		AUTO_FREE char *number = xasprintf("%d", i % 101);

		assert_true(rig_set(rig, "power", number));
		rig_wait(rig, 100);
	}
	assert_string_equal(rig_slot(rig, 2)->text, "patient");
	assert_true(rig_settle(rig) <= MSEC(3));
	assert_int_equal(rig_slot(rig, 0)->item.value, 98);
	rig_free(rig);
}

static void test_a_graph_gets_every_sample(void **state UNUSED)
{
	static const uint16_t points[] = { 0, 10, 30, 20 };
	struct rig *rig = start(PAGES);

	assert_true(rig_set(rig, "trend", "10") && rig_set(rig, "trend", "30") &&
		    rig_set(rig, "trend", "20"));
	rig_settle(rig);
	assert_int_equal(rig_slot(rig, 4)->point_count, ARRAY_SIZE(points));
	assert_memory_equal(rig_slot(rig, 4)->points, points, sizeof(points));
	rig_free(rig);
}

static void test_a_graph_does_not_inherit_a_curve(void **state UNUSED)
{
	struct rig *rig = start("'pages': [{'items': [{'name': 'a', 'type': 'graph'}]},"
				"{'items': [{'name': 'b', 'type': 'graph', 'value': 5}]}]");

	assert_true(rig_set(rig, "a", "70") && rig_set(rig, "a", "80"));
	rig_settle(rig);
	assert_true(rig_run(rig, screen_set_page, "next"));
	rig_settle(rig);
	assert_int_equal(rig_slot(rig, 0)->point_count, 1);
	assert_int_equal(rig_slot(rig, 0)->points[0], 5);
	rig_free(rig);
}

static void test_a_display_without_pages_takes_a_background(void **state UNUSED)
{
	struct rig *rig = start("'backlight': 30");

	assert_true(rig_run(rig, screen_set_background, "2"));
	rig_settle(rig);
	assert_int_equal(sim_display_screen(rig->display)->background, 2);
	assert_int_equal(rig_slot(rig, 0)->item.type, WIDGET_GAUGE);
	assert_int_equal(rig_counters(rig)->geometry_writes, 0);
	rig_free(rig);
}

static void test_a_slider_on_the_backlight_spares_the_flash(void **state UNUSED)
{
	struct rig *rig = start("'pages': [{'items': [{'name': 'light', 'type': 'slider',"
				"'on_change': {'backlight': '{value}'}}]}]");
	unsigned int before = rig_counters(rig)->flash_writes;

	for (int level = 1; level <= 90; level++) {
		assert_true(sim_display_touch(rig->display, 0, level));
		rig_wait(rig, MSEC(30));
	}
	rig_wait(rig, MSEC(600));
	assert_int_equal(sim_display_screen(rig->display)->backlight, 90);
	assert_in_range(rig_counters(rig)->flash_writes - before, 5, 7);
	rig_free(rig);
}

static void test_the_clock_follows_a_step_of_local_time(void **state UNUSED)
{
	struct rig *rig = start(PAGES);
	struct tm shown;

	rig->clock.local_at_zero -= 13 * 3600;
	rig_wait(rig, SECONDS(3));
	assert_true(sim_display_clock(rig->display, 3, &shown));
	assert_int_equal(shown.tm_year + 1900, 2023);
	assert_int_equal(shown.tm_hour, 23);
	assert_int_equal(shown.tm_wday, 0);
	rig_free(rig);
}

static void test_text_is_encoded_with_its_terminator(void **state UNUSED)
{
	char many[201] = "";
	uint8_t out[TEXT_BYTES];

	assert_int_equal(smart_encode_text("é€", TEXT_UTF16LE, out), 6);
	assert_memory_equal(out, "\xE9\x00\xAC\x20\x00\x00", 6);
	assert_int_equal(smart_encode_text("é€", TEXT_UTF16BE, out), 6);
	assert_memory_equal(out, "\x00\xE9\x20\xAC\x00\x00", 6);
	assert_int_equal(smart_encode_text("é€", TEXT_LATIN1, out), 3);
	assert_memory_equal(out, "\xE9?", 3);
	for (size_t i = 0; i < 50; i++)
		memcpy(&many[3 * i], "€", 4);
	assert_int_equal(smart_encode_text(many, TEXT_UTF16LE, out), 100);
	assert_int_equal(smart_encode_text(many, TEXT_UTF8, out), 33 * 3 + 1);
}

static void test_a_beep_sounds_once_whatever_is_lost(void **state UNUSED)
{
	struct rig *rig = start(PAGES);

	for (enum sim_fault fault = SIM_FAULT_LOSE_REQUEST; fault <= SIM_FAULT_LATE; fault++) {
		sim_display_fault_once(rig->display,
				       &(struct sim_one_shot){ fault, 0x2102, 4, true, 900 });
		assert_true(rig_run(rig, screen_beep, "{'count': 2, 'on': 7}"));
		rig_wait(rig, SECONDS(3));
		assert_int_equal(rig_counters(rig)->beeps, fault);
	}
	assert_int_equal(rig_counters(rig)->beep_repeats, 2);
	assert_int_equal(rig_counters(rig)->beep_on, 7);
	rig_free(rig);
}

static void test_a_slow_display_gets_through(void **state UNUSED)
{
	struct rig *rig = start(PAGES);

	sim_display_options(rig->display)->faults.delay_ms = 300;
	assert_true(rig_set(rig, "title", "slowly"));
	rig_settle(rig);
	assert_string_equal(rig_slot(rig, 2)->text, "slowly");
	assert_contains(buffer_text(&rig->frames), "67B#8002200900000405");
	rig_free(rig);
}

static void turn_the_page_slowly(enum sim_generation generation)
{
	struct rig *rig = rig_new_online(
		generation, "'pages': [{'items': [{'name': 'a', 'type': 'gauge'}]}, {'stored': 2}]",
		"");

	sim_display_options(rig->display)->faults.delay_ms = 300;
	assert_true(rig_run(rig, screen_set_page, "next"));
	assert_true(rig_run(rig, screen_beep, "1"));
	rig_wait(rig, SECONDS(60));
	assert_int_equal(sim_display_screen(rig->display)->mode, SIM_SHOWING);
	assert_int_equal(sim_display_screen(rig->display)->stored_page, 2);
	assert_int_equal(rig_counters(rig)->beeps, 1);
	rig_free(rig);
}

static void test_a_slow_display_turns_its_page_and_beeps(void **state UNUSED)
{
	turn_the_page_slowly(SIM_CURRENT);
	turn_the_page_slowly(SIM_2020);
}

static void test_an_unplugged_display_goes_offline_and_returns(void **state UNUSED)
{
	struct rig *rig = start(PAGES);

	sim_display_plug(rig->display, false);
	rig_wait(rig, SECONDS(5));
	assert_false(screen_is_online(rig->screen));
	assert_true(rig_set(rig, "power", "9"));
	rig_wait(rig, SECONDS(60));
	sim_display_plug(rig->display, true);
	assert_true(rig_settle(rig) < SECONDS(3));
	assert_int_equal(rig_slot(rig, 0)->item.value, 9);
	rig_free(rig);
}

static void test_a_waking_touch_on_a_toggle_is_put_back(void **state UNUSED)
{
	struct rig *rig = start(PAGES ", 'idle': {'off_after': 5}");

	rig_wait(rig, SECONDS(5));
	assert_int_equal(sim_display_screen(rig->display)->backlight, 0);
	assert_true(sim_display_press(rig->display, 1));
	rig_wait(rig, MSEC(50));
	assert_int_equal(sim_display_screen(rig->display)->backlight, 100);
	assert_int_equal(rig_slot(rig, 1)->item.value, 0);
	assert_events(rig, "");
	rig_free(rig);
}

static void test_a_lost_touch_is_undone_on_the_screen(void **state UNUSED)
{
	struct rig *rig = start(PAGES);

	sim_display_plug(rig->display, false);
	assert_true(sim_display_press(rig->display, 1));
	rig_wait(rig, MSEC(200));
	sim_display_plug(rig->display, true);
	rig_wait(rig, SECONDS(3));
	assert_int_equal(rig_slot(rig, 1)->item.value, 0);
	rig_free(rig);
}

static void test_pdos_skip_groups_that_a_finger_can_change(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, GAUGES, ", 'values': 'pdo'");

	assert_true(rig_run(rig, screen_set_values, "{'a': 1, 'b': 2, 'c': 3}"));
	rig_settle(rig);
	assert_string_equal(buffer_text(&rig->frames),
			    "27B#0100020000000000 67B#2B04200703000000 "
			    "67B#4000200700000000 67B#4001200700000000 ");
	rig_free(rig);
}

static void test_pdos_that_are_ignored_give_way_to_sdo(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, GAUGES, ", 'values': 'pdo'");

	sim_display_options(rig->display)->ignores_rpdos = true;
	for (int i = 1; i <= 4; i++) {
		buffer_clear(&rig->frames);
		assert_true(rig_set(rig, "a", (char[]){ (char)('0' + i), '\0' }));
		rig_settle(rig);
		assert_int_equal(rig_slot(rig, 0)->item.value, i);
	}
	assert_string_equal(buffer_text(&rig->frames), "67B#2B00200704000000 ");
	rig_free(rig);
}

static int load_under_flood(const char *can)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, GAUGES, can);
	usec_t before = rig->wire.busy;

	for (int i = 0; i < 20000; i++) {
		AUTO_FREE char *number = xasprintf("%d", i % 101);

		assert_true(rig_set(rig, "a", number));
		rig_wait(rig, 100);
	}

	int load = (int)((rig->wire.busy - before) * 100 / SECONDS(2));

	rig_free(rig);
	return load;
}

static void test_max_bus_load_caps_our_share(void **state UNUSED)
{
	assert_in_range(load_under_flood(""), 99, 100);
	assert_in_range(load_under_flood(", 'max_bus_load': 25"), 24, 25);
	assert_in_range(load_under_flood(", 'max_bus_load': 25, 'values': 'pdo'"), 24, 25);
}

static void test_an_idle_display_takes_under_one_per_cent(void **state UNUSED)
{
	for (enum sim_generation generation = SIM_CURRENT; generation <= SIM_2020; generation++) {
		struct rig *rig = rig_new_online(generation, PAGES, "");
		usec_t before = rig->wire.busy;

		rig_wait(rig, SECONDS(100));
		assert_true(rig->wire.busy - before < SECONDS(1));
		rig_free(rig);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_page_turn_writes_only_what_differs),
		cmocka_unit_test(test_2020_firmware_is_configured_through_nmt),
		cmocka_unit_test(test_a_missed_reboot_is_mended_within_ten_seconds),
		cmocka_unit_test(test_a_long_start_screen_is_waited_out),
		cmocka_unit_test(test_flash_is_spared),
		cmocka_unit_test(test_a_display_without_pages_keeps_its_own),
		cmocka_unit_test(test_replay_writes_everything_again),
		cmocka_unit_test(test_a_flood_starves_nothing_and_the_newest_wins),
		cmocka_unit_test(test_a_graph_gets_every_sample),
		cmocka_unit_test(test_a_graph_does_not_inherit_a_curve),
		cmocka_unit_test(test_a_display_without_pages_takes_a_background),
		cmocka_unit_test(test_a_slider_on_the_backlight_spares_the_flash),
		cmocka_unit_test(test_the_clock_follows_a_step_of_local_time),
		cmocka_unit_test(test_text_is_encoded_with_its_terminator),
		cmocka_unit_test(test_a_beep_sounds_once_whatever_is_lost),
		cmocka_unit_test(test_a_slow_display_gets_through),
		cmocka_unit_test(test_a_slow_display_turns_its_page_and_beeps),
		cmocka_unit_test(test_an_unplugged_display_goes_offline_and_returns),
		cmocka_unit_test(test_a_waking_touch_on_a_toggle_is_put_back),
		cmocka_unit_test(test_a_lost_touch_is_undone_on_the_screen),
		cmocka_unit_test(test_pdos_skip_groups_that_a_finger_can_change),
		cmocka_unit_test(test_pdos_that_are_ignored_give_way_to_sdo),
		cmocka_unit_test(test_max_bus_load_caps_our_share),
		cmocka_unit_test(test_an_idle_display_takes_under_one_per_cent),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
