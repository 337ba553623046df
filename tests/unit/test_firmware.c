/* What real firmware may do, for all that anyone knows. The default settings are right on all of
 * it. */
#include "screen/panel.h"
#include "tests/unit/rig.h"

#define CONTROLS                                                                             \
	"'pages': [{'items': [{'name': 'bell', 'type': 'button'}, {'name': 'lamp', 'type': " \
	"'toggle'},"                                                                         \
	" {'name': 'level', 'type': 'slider', 'value': 40}]}]"
#define TURNING_TO(item)                                                                           \
	"'pages': [{'items': [{'name': 'more', 'type': 'button', 'on_press': {'page': 'next'}}]}," \
	" {'items': [" item "]}]"
#define BELL 0
#define LAMP 1
#define LEVEL 2
#define TAP MSEC(100)

/* Calls `check` for each generation, route and delay, and whether or not :8 follows :7. */
static void for_each_firmware(void (*check)(struct sim_options options))
{
	for (int variant = 0; variant < 32; variant++) {
		struct sim_options options =
			sim_default_options(variant & 1 ? SIM_2020 : SIM_CURRENT, 10);

		options.value_follows = variant & 2;
		options.report_delay_ms = variant & 4 ? 60 : 0;
		options.route = variant / 8;
		options.frame_ms = 33;
		options.tpdos_at_start = true;
		check(options);
	}
}

static struct rig *start(const char *pages, const char *can, struct sim_options options)
{
	struct rig *rig = rig_new_wired(pages, can, &options);

	rig_settle(rig);
	return rig;
}

static void tap(struct rig *rig, int slot)
{
	assert_true(sim_display_press(rig->display, slot));
	rig_wait(rig, TAP);
	sim_display_release(rig->display, slot);
	rig_wait(rig, 2 * TAP);
}

static void assert_each_touch_counts_once(struct rig *rig)
{
	for (int round = 0; round < 2; round++) {
		tap(rig, BELL);
		assert_events(rig, "bell=ON bell:press bell=OFF bell:release ");
		tap(rig, LAMP);
		tap(rig, LAMP);
		assert_events(rig, "lamp=ON lamp:change lamp=OFF lamp:change ");
		assert_true(sim_display_touch(rig->display, LEVEL, round ? 40 : 70));
		rig_wait(rig, SECONDS(1));
		assert_events(rig, round ? "level=40 level:change " : "level=70 level:change ");
	}
}

/* In hundredths of a per cent. */
static int idle_load(struct rig *rig)
{
	usec_t before = rig->wire.busy;

	rig_wait(rig, SECONDS(20));
	return (int)((rig->wire.busy - before) * 10000 / SECONDS(20));
}

static const char *best_route(enum sim_route route)
{
	static const char *const names[] = { [SIM_BY_SDO] = "sdo",
					     [SIM_BY_TPDO] = "pdo",
					     [SIM_BY_BOTH] = "sdo",
					     [SIM_NOT_SENT] = "poll" };

	return names[route];
}

static void count_from_the_first_tap(struct sim_options options)
{
	/* The first tap comes at each moment between two polls. */
	for (usec_t delay = 0; delay < MSEC(45); delay += 1700) {
		struct rig *rig = start(CONTROLS, "", options);

		assert_string_equal(rig_route(rig), "poll");
		rig_wait(rig, delay);
		assert_each_touch_counts_once(rig);
		assert_string_equal(rig_route(rig), best_route(options.route));
		rig_free(rig);
	}
}

static void test_each_touch_counts_once_from_the_first(void **state UNUSED)
{
	for_each_firmware(count_from_the_first_tap);
}

static void beep_as_the_page_appears(struct sim_options options)
{
	struct rig *rig = rig_new_wired(
		"'pages': [{'items': [{'name': 'bell', 'type': 'button', 'on_press': {'beep': 1}},"
		" {'name': 'level', 'type': 'slider'}]}]",
		"", &options);

	while (rig_slot(rig, BELL)->item.type != WIDGET_BUTTON)
		rig_wait(rig, MSEC(1));
	assert_false(screen_is_online(rig->screen));
	tap(rig, BELL);
	assert_int_equal(rig_counters(rig)->beeps, 1);
	rig_free(rig);
}

static void test_the_first_page_works_as_soon_as_it_shows(void **state UNUSED)
{
	for_each_firmware(beep_as_the_page_appears);
}

static void remember_the_route(struct sim_options options)
{
	struct rig *rig = start(CONTROLS, "", options);

	assert_true(idle_load(rig) > 100);
	assert_each_touch_counts_once(rig);
	assert_true(rig_set(rig, "level", "5"));
	rig_settle(rig);
	assert_events(rig, "level=5 ");
	for (int reboot = 0; reboot < 2; reboot++) {
		if (reboot)
			sim_display_reboot(rig->display, true);
		rig_restart(rig, NULL);
		rig_settle(rig);
		assert_true(idle_load(rig) < 100 || options.route == SIM_NOT_SENT);
		assert_string_equal(rig_route(rig), best_route(options.route));
		assert_each_touch_counts_once(rig);
	}
	rig_free(rig);
}

static void test_the_route_outlasts_restarts_and_the_bus_is_idle(void **state UNUSED)
{
	for_each_firmware(remember_the_route);
}

static void test_a_route_that_fails_is_given_up_with_a_warning(void **state UNUSED)
{
	for (enum sim_generation generation = SIM_CURRENT; generation <= SIM_2020; generation++) {
		struct rig *rig = rig_new_online(generation, CONTROLS, "");

		sim_display_options(rig->display)->route = SIM_NOT_SENT;
		tap(rig, LAMP);
		rig_wait(rig, SECONDS(5));
		assert_contains(buffer_text(&rig_log), "did not report a touch");
		assert_true(rig_set(rig, "lamp", "OFF"));
		rig_restart(rig, NULL);
		rig_settle(rig);
		buffer_clear(&rig->events);
		assert_each_touch_counts_once(rig);
		rig_free(rig);
	}
}

static void test_a_new_project_has_to_prove_its_route_again(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, CONTROLS, "");

	sim_display_options(rig->display)->host_node = 5;
	sim_display_options(rig->display)->own_host_only = true;
	sim_display_reboot(rig->display, true);
	rig_wait(rig, SECONDS(10));
	assert_contains(buffer_text(&rig_log), "own host node is 5, and is changed to 1");
	assert_each_touch_counts_once(rig);
	assert_string_equal(rig_route(rig), "poll");
	rig_free(rig);
}

static void test_a_host_node_that_is_right_is_not_written(void **state UNUSED)
{
	struct sim_options options = sim_default_options(SIM_CURRENT, 10);

	options.fixed_host_node = true;

	struct rig *rig = start(CONTROLS, "", options);

	assert_contains(buffer_text(&rig->frames), "67B#40801201");
	assert_null(strstr(buffer_text(&rig->frames), "67B#238012"));
	assert_null(strstr(buffer_text(&rig->frames), "67B#2F8012"));
	assert_each_touch_counts_once(rig);
	assert_string_equal(rig_route(rig), "sdo");
	rig_free(rig);
}

static void test_pdos_as_a_page_appears_prove_nothing(void **state UNUSED)
{
	struct sim_options options = sim_default_options(SIM_CURRENT, 10);

	options.route = SIM_NOT_SENT;
	options.tpdos_at_start = true;

	struct rig *rig = start("'pages': [{'items': [{'name': 'lamp', 'type': 'toggle',"
				" 'on_change': {'page': 'next'}}]}, {}]",
				"", options);

	rig_wait(rig, SECONDS(1));
	tap(rig, 0);
	assert_events(rig, "lamp=ON lamp:change ");
	assert_string_equal(rig_route(rig), "poll");
	rig_free(rig);
}

static void test_a_button_is_released_after_the_actions_that_turned_its_page(void **state UNUSED)
{
	struct rig *rig = rig_new("'pages': [{'items': [{'name': 'go', 'type': 'button',"
				  " 'on_press': [{'page': 'next'}, {'publish': 'run'}],"
				  " 'on_release': {'publish': 'stop'}}]}, {}]");

	screen_report_touch(rig->screen, "go", 1);
	rig_wait(rig, MSEC(1));
	assert_events(rig, "go=ON go:press run<-ON go=OFF go:release stop<-OFF ");
	screen_report_touch(rig->screen, "go", 0);
	assert_events(rig, "");
	rig_free(rig);
}

static void turn_under_the_finger(struct sim_options options, const char *pages, usec_t held,
				  const char *events)
{
	for (int drops = 0; drops < 2; drops++) {
		options.drops_release = drops;

		struct rig *rig = start(pages, "", options);

		assert_true(sim_display_press(rig->display, 0));
		rig_wait(rig, TAP);
		assert_events(rig, "more=ON more:press more=OFF more:release ");
		rig_wait(rig, held);
		sim_display_release(rig->display, 0);
		rig_wait(rig, MAX(SECONDS(2) - TAP - held, SECONDS(1) / 2));
		assert_events(rig, "");
		tap(rig, 0);
		assert_events(rig, events);
		rig_free(rig);
	}
}

static void release_with_the_page(struct sim_options options)
{
	for (usec_t held = 0; held < MSEC(1400); held += MSEC(325)) {
		turn_under_the_finger(
			options, TURNING_TO("{'name': 'fan', 'type': 'toggle', 'value': true}"),
			held, "fan=OFF fan:change ");
		turn_under_the_finger(options,
				      TURNING_TO("{'name': 'ok', 'type': 'button', 'x': 9}"), held,
				      "ok=ON ok:press ok=OFF ok:release ");
	}
	turn_under_the_finger(options, TURNING_TO("{'name': 'fan', 'type': 'toggle'}"), SECONDS(5),
			      "fan=ON fan:change ");
	/* This turn needs no configure mode. */
	turn_under_the_finger(options, TURNING_TO("{'name': 'ok', 'type': 'button'}"), SECONDS(5),
			      "ok=ON ok:press ok=OFF ok:release ");
}

static void test_a_button_is_released_as_its_page_leaves(void **state UNUSED)
{
	for_each_firmware(release_with_the_page);
}

static void redraw_under_the_finger(struct sim_options options)
{
	options.drops_release = true;

	struct rig *rig = start(CONTROLS, "", options);

	assert_true(sim_display_press(rig->display, BELL));
	rig_wait(rig, TAP);
	assert_true(rig_run(rig, screen_set_background, "2"));
	rig_wait(rig, SECONDS(2));
	assert_events(rig, "bell=ON bell:press bell=OFF bell:release ");
	assert_each_touch_counts_once(rig);
	rig_free(rig);
}

static void test_a_button_is_released_when_its_own_page_is_redrawn(void **state UNUSED)
{
	for_each_firmware(redraw_under_the_finger);
}

#define AS_BUTTON "'pages': [{'items': [{'name': 'go', 'type': 'button'}]}]"
#define AS_TOGGLE "'pages': [{'items': [{'name': 'go', 'type': 'toggle', 'value': true}]}]"

static void replace_under_the_finger(struct sim_options options)
{
	for (int restart = 0; restart < 2; restart++) {
		struct rig *rig = start(AS_BUTTON, "", options);

		assert_true(sim_display_press(rig->display, 0));
		rig_wait(rig, TAP);
		if (restart)
			rig_restart(rig, AS_TOGGLE);
		else
			assert_true(rig_run(rig, screen_set_layout, "{" AS_TOGGLE "}"));
		assert_true(rig_set(rig, "go", "ON"));
		rig_wait(rig, SECONDS(1));
		assert_true(sim_display_release(rig->display, 0));
		rig_wait(rig, SECONDS(1));
		assert_int_equal(rig_count_events(rig, "go:change"), 0);
		assert_int_equal(rig_slot(rig, 0)->item.value, 1);
		rig_free(rig);
	}
}

static void test_a_release_is_no_touch_on_what_replaced_the_button(void **state UNUSED)
{
	for_each_firmware(replace_under_the_finger);
}

static void set_level_in_steps(struct rig *rig, usec_t pause)
{
	for (int level = 1; level <= 60; level++) {
		AUTO_FREE char *number = xasprintf("%d", level);

		assert_true(rig_set(rig, "level", number));
		rig_wait(rig, pause);
	}
	assert_true(rig_settle(rig) < MSEC(100));
	assert_int_equal(rig_slot(rig, LEVEL)->item.value, 60);
	rig_wait(rig, SECONDS(5));
	assert_int_equal(rig_count_events(rig, ":change"), 0);
	buffer_clear(&rig->events);
}

static void ignore_echoes(struct sim_options options)
{
	options.echoes = true;

	struct rig *rig = start(CONTROLS, "", options);

	/* Before the route is known, and after. */
	for (int round = 0; round < 2; round++) {
		for (usec_t pause = MSEC(1); pause < SECONDS(1); pause *= 3)
			set_level_in_steps(rig, pause);
		assert_each_touch_counts_once(rig);
	}
	assert_string_equal(rig_route(rig), best_route(options.route));
	rig_free(rig);
}

static void test_a_sliders_echo_is_no_finger(void **state UNUSED)
{
	for_each_firmware(ignore_echoes);
}

/* The knob of this slider, the 4.3" TFT's, has fewer places than the slider has values. */
static void ignore_rounded_echoes(struct sim_options options)
{
	options.echoes = true;
	options.slider_travel = 36;

	struct rig *rig =
		start("'styles': {'vslider': [{'width': 14, 'height': 64}]}, 'pages': [{'items': ["
		      "{'name': 'level', 'type': 'vslider', 'value': 40, 'slot': 2}]}]",
		      "", options);

	for (int round = 0; round < 2; round++) {
		set_level_in_steps(rig, MSEC(5));
		set_level_in_steps(rig, MSEC(700));
		assert_true(sim_display_touch(rig->display, LEVEL, 62));
		rig_wait(rig, SECONDS(9));
		assert_events(rig, "level=62 level:change ");
	}
	assert_string_equal(rig_route(rig), best_route(options.route));
	rig_free(rig);
}

static void test_an_echo_that_is_rounded_to_pixels_is_no_finger(void **state UNUSED)
{
	for_each_firmware(ignore_rounded_echoes);
}

static void test_the_echo_of_a_page_that_is_slow_to_build_is_no_finger(void **state UNUSED)
{
	struct sim_options options = sim_default_options(SIM_CURRENT, 10);

	options.echoes = true;
	options.report_delay_ms = 700;

	struct rig *rig = start(CONTROLS, "", options);

	rig_wait(rig, SECONDS(5));
	assert_events(rig, "");
	rig_free(rig);
}

static void assert_set_stays(struct rig *rig, const char *values, const char *events)
{
	assert_true(rig_run(rig, screen_set_values, values));
	rig_wait(rig, SECONDS(1));
	assert_true(rig_run(rig, screen_notify, "{'text': 'Door', 'seconds': 1}"));
	rig_wait(rig, SECONDS(3));
	screen_replay(rig->screen);
	rig_wait(rig, SECONDS(1));
	assert_events(rig, events);
}

static void overwrite_presets(struct sim_options options)
{
	for (int kind = 1; kind <= 3; kind++) {
		options.clears_touches = kind & 1;
		options.owns_touches = kind & 2;

		struct rig *rig = start(CONTROLS, "", options);

		assert_set_stays(rig, "{'lamp': true, 'level': 50}", "lamp=ON level=50 ");
		assert_set_stays(rig, "{'lamp': false, 'level': 0}", "lamp=OFF level=0 ");
		assert_each_touch_counts_once(rig);
		assert_set_stays(rig, "{'lamp': true, 'level': 9}", "lamp=ON level=9 ");
		if (!options.owns_touches) {
			tap(rig, LAMP);
			assert_events(rig, "lamp=OFF lamp:change ");
		}
		rig_free(rig);
	}
}

static void test_firmware_that_overwrites_the_touch_object_is_no_finger(void **state UNUSED)
{
	for_each_firmware(overwrite_presets);
}

static void touch_at_an_earlier_value(struct sim_options options)
{
	struct rig *rig = start(CONTROLS, "", options);

	assert_true(rig_set(rig, "level", "10"));
	rig_settle(rig);
	assert_true(rig_set(rig, "level", "20"));
	rig_settle(rig);
	assert_true(sim_display_touch(rig->display, LEVEL, 10));
	rig_wait(rig, MSEC(400));
	assert_events(rig, "level=10 level=20 level=10 level:change ");
	rig_free(rig);
}

static void test_a_finger_that_looks_like_an_echo_still_counts(void **state UNUSED)
{
	for_each_firmware(touch_at_an_earlier_value);
}

/* Returns how long the screen was black. */
static usec_t turn_until_it_shows(struct rig *rig)
{
	const struct sim_screen *screen = sim_display_screen(rig->display);
	usec_t black = 0;

	assert_true(rig_run(rig, screen_set_page, "next"));
	for (int i = 0; i < 10000 && (!black || screen->mode != SIM_SHOWING); i++) {
		rig_wait(rig, 100);
		black += screen->mode == SIM_SHOWING ? 0 : 100;
	}
	return black;
}

static void show_pages_complete(struct sim_options options)
{
	options.refuses_text = false;

	struct rig *rig =
		start("'pages': [{},"
		      " {'items': [{'name': 'a', 'type': 'gauge', 'value': 7}, {'name': 'b', "
		      "'type': 'text', 'value': 'Hall'}]},"
		      " {'stored': 2, 'items': [{'name': 'c', 'type': 'gauge', 'value': 9}]}]",
		      ", 'values': 'pdo'", options);

	assert_true(turn_until_it_shows(rig) >= MSEC(50));
	assert_int_equal(rig_slot(rig, 0)->item.value, 7);
	assert_string_equal(rig_slot(rig, 1)->text, "Hall");
	assert_true(turn_until_it_shows(rig) >= MSEC(50));
	assert_int_equal(rig_slot(rig, 0)->item.style, 2);
	assert_int_equal(rig_slot(rig, 0)->item.value, 9);
	assert_int_equal(rig_counters(rig)->missed_pages, 0);
	rig_free(rig);
}

static void test_a_page_is_noticed_and_appears_with_its_values(void **state UNUSED)
{
	for_each_firmware(show_pages_complete);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_each_touch_counts_once_from_the_first),
		cmocka_unit_test(test_the_first_page_works_as_soon_as_it_shows),
		cmocka_unit_test(test_the_route_outlasts_restarts_and_the_bus_is_idle),
		cmocka_unit_test(test_a_route_that_fails_is_given_up_with_a_warning),
		cmocka_unit_test(test_a_new_project_has_to_prove_its_route_again),
		cmocka_unit_test(test_a_host_node_that_is_right_is_not_written),
		cmocka_unit_test(test_pdos_as_a_page_appears_prove_nothing),
		cmocka_unit_test(test_a_button_is_released_after_the_actions_that_turned_its_page),
		cmocka_unit_test(test_a_button_is_released_as_its_page_leaves),
		cmocka_unit_test(test_a_button_is_released_when_its_own_page_is_redrawn),
		cmocka_unit_test(test_a_release_is_no_touch_on_what_replaced_the_button),
		cmocka_unit_test(test_a_sliders_echo_is_no_finger),
		cmocka_unit_test(test_an_echo_that_is_rounded_to_pixels_is_no_finger),
		cmocka_unit_test(test_the_echo_of_a_page_that_is_slow_to_build_is_no_finger),
		cmocka_unit_test(test_firmware_that_overwrites_the_touch_object_is_no_finger),
		cmocka_unit_test(test_a_finger_that_looks_like_an_echo_still_counts),
		cmocka_unit_test(test_a_page_is_noticed_and_appears_with_its_values),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
