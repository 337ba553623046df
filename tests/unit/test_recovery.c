/* The Smart Display driver among lost frames, other masters, and firmware that differs. */
#include "tests/unit/rig.h"

#define LIVE                                                                                \
	"'pages': [{'items': [{'name': 'title', 'type': 'text', 'x': 1, 'value': 'Hello'}," \
	"{'name': 'jog', 'type': 'button', 'on_release': {'publish': 'stop'}}]}]"
#define STORED "'pages': [{'stored': 2, 'items': [{'name': 'power', 'type': 'gauge'}]}]"

static void write_as_stranger(struct rig *rig, uint16_t index, uint8_t sub, size_t size,
			      uint32_t number)
{
	struct can_msg msg = { 0x67B, 8, { (uint8_t)(0x23 | (4 - size) << 2), [3] = sub } };

	le_put(&msg.data[1], 2, index);
	le_put(&msg.data[4], size, number);
	sim_display_receive(rig->display, &msg);
}

static struct rig *start_with_wiped_screen(const char *pages)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, pages, ", 'host_node': 9");

	sim_display_options(rig->display)->keeps_heartbeat = true;
	sim_display_options(rig->display)->start_screen_ms = 8000;
	sim_display_reboot(rig->display, true);
	return rig;
}

static void test_a_wiped_screen_is_noticed_though_the_reboot_marker_lives(void **state UNUSED)
{
	struct rig *rig = start_with_wiped_screen(LIVE);

	rig_wait(rig, SECONDS(14));
	assert_string_equal(rig_slot(rig, 0)->text, "Hello");
	assert_int_equal(rig_slot(rig, 1)->item.type, WIDGET_BUTTON);
	assert_int_equal(rig_slot(rig, 63)->item.type, WIDGET_NONE);
	assert_int_equal(sim_display_host_node(rig->display), 9);
	rig_free(rig);
}

static void test_geometry_written_past_a_reboot_is_not_trusted(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, LIVE, "");

	sim_display_options(rig->display)->start_screen_ms = 0;
	screen_replay(rig->screen);
	while (sim_display_screen(rig->display)->mode == SIM_SHOWING)
		rig_wait(rig, 100);
	sim_display_reboot(rig->display, false);
	rig_wait(rig, SECONDS(10));
	assert_string_equal(rig_slot(rig, 0)->text, "Hello");
	rig_free(rig);
}

static void test_a_stored_page_that_was_turned_comes_back(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, STORED, "");

	write_as_stranger(rig, 0x2104, 1, 1, 0);
	rig_wait(rig, MSEC(20));
	write_as_stranger(rig, 0x2103, 2, 1, 5);
	write_as_stranger(rig, 0x2104, 1, 1, 1);
	assert_int_equal(sim_display_screen(rig->display)->stored_page, 5);
	rig_wait(rig, SECONDS(10));
	assert_int_equal(sim_display_screen(rig->display)->stored_page, 2);
	rig_free(rig);
}

static void test_a_master_that_sets_the_heartbeat_is_given_way_to(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, STORED, "");

	for (int second = 0; second < 600; second++) {
		write_as_stranger(rig, 0x1017, 0, 2, 500);
		rig_wait(rig, SECONDS(1));
	}
	assert_contains(buffer_text(&rig_log), "something keeps changing the heartbeat period");
	assert_true(rig_counters(rig)->blanks <= 11);
	assert_true(screen_is_online(rig->screen));
	rig_free(rig);
}

static void test_an_abort_after_the_last_segment_is_a_refusal(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_2020, LIVE, "");

	assert_contains(buffer_text(&rig_log), "refused 0x2000:9 of item title");
	rig_capture_log();
	assert_true(rig_set(rig, "title", "Again"));
	rig_wait(rig, SECONDS(60));
	assert_string_equal(buffer_text(&rig_log), "");
	rig_free(rig);
}

static void test_a_lost_release_is_found_before_the_long_press(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, LIVE, "");

	assert_true(sim_display_press(rig->display, 1));
	rig_wait(rig, MSEC(100));
	sim_display_plug(rig->display, false);
	assert_true(sim_display_release(rig->display, 1));
	rig_wait(rig, MSEC(2));
	sim_display_plug(rig->display, true);
	rig_wait(rig, SECONDS(5));
	assert_events(rig, "jog=ON jog:press jog=OFF jog:release stop<-OFF ");
	rig_free(rig);
}

static void test_a_press_that_does_not_read_back_stays_down(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, LIVE, "");

	rig_inject(rig, (struct can_msg){ 0x601, 8, { 0x2B, 0x01, 0x20, 8, 1 } });
	rig_wait(rig, SECONDS(5));
	assert_events(rig, "jog=ON jog:press jog:long_press ");
	rig_free(rig);
}

static void test_a_reboot_under_a_finger_runs_the_release_action(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, LIVE, "");

	assert_true(sim_display_press(rig->display, 1));
	rig_wait(rig, MSEC(100));
	sim_display_reboot(rig->display, true);
	rig_wait(rig, SECONDS(10));
	assert_events(rig, "jog=ON jog:press jog=OFF stop<-OFF ");
	rig_free(rig);
}

static void test_touches_are_never_sent_to_another_device(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, LIVE, ", 'host_node': 9");

	assert_int_equal(sim_display_host_node(rig->display), 9);
	rig_inject(rig, (struct can_msg){ 0x709, 1, { 5 } });
	sim_display_reboot(rig->display, true);
	rig_wait(rig, SECONDS(10));
	assert_int_equal(sim_display_host_node(rig->display), 1);
	assert_true(sim_display_press(rig->display, 1));
	rig_wait(rig, MSEC(200));
	assert_events(rig, "jog=ON jog:press ");
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_wiped_screen_is_noticed_though_the_reboot_marker_lives),
		cmocka_unit_test(test_geometry_written_past_a_reboot_is_not_trusted),
		cmocka_unit_test(test_a_stored_page_that_was_turned_comes_back),
		cmocka_unit_test(test_a_master_that_sets_the_heartbeat_is_given_way_to),
		cmocka_unit_test(test_an_abort_after_the_last_segment_is_a_refusal),
		cmocka_unit_test(test_a_lost_release_is_found_before_the_long_press),
		cmocka_unit_test(test_a_press_that_does_not_read_back_stays_down),
		cmocka_unit_test(test_a_reboot_under_a_finger_runs_the_release_action),
		cmocka_unit_test(test_touches_are_never_sent_to_another_device),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
