/* A finger that lands in the middle of the driver's work, tried at each moment in turn. */
#include "tests/unit/rig.h"

/* The toggles keep the slow poll away from the slider. */
#define SLIDER                                                       \
	"'pages': [{'items': [{'name': 'level', 'type': 'slider'}, " \
	"{'name': 'lamp', 'type': 'toggle'}, {'name': 'fan', 'type': 'toggle'}]}]"
#define BUTTONS                                                      \
	"'pages': [{'items': [{'name': 'start', 'type': 'button'}, " \
	"{'name': 'stop', 'type': 'button'}]}]"
#define TURNING_TO(page)                                                                          \
	"'pages': [{'items': [{'name': 'more', 'type': 'button', 'on_press': {'page': 'next'}}, " \
	"{'name': 'level', 'type': 'slider', 'value': 28}]}, " page "]"
#define POLLED ", 'touch': 'poll'"
/* On the simulator's stored pages. */
#define STORED_TOGGLE 1
#define STORED_BUTTON 3

static void cross_a_write(bool value_follows, usec_t offset)
{
	struct rig *rig = rig_new_online(SIM_2020, SLIDER, "");

	sim_display_options(rig->display)->value_follows = value_follows;
	assert_true(rig_set(rig, "level", "54"));
	rig_wait(rig, offset);
	assert_true(sim_display_touch(rig->display, 0, 18));
	rig_wait(rig, SECONDS(5));
	assert_int_equal(rig_count_events(rig, "level:change"), 1);
	assert_string_equal(rig_value(rig, "level"), "18");
	assert_int_equal(rig_slot(rig, 0)->item.value, 18);
	rig_free(rig);
}

static void test_our_own_write_is_no_touch_when_a_finger_crosses_it(void **state UNUSED)
{
	for (usec_t offset = 0; offset < MSEC(4); offset += 100) {
		cross_a_write(false, offset);
		cross_a_write(true, offset);
	}
}

/* The first touch goes to the factory's host node, and the others wait for its time-out. */
static void touch_before_the_replay(usec_t lead)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, BUTTONS, ", 'host_node': 9");
	const struct sim_options *options = sim_display_options(rig->display);

	sim_display_reboot(rig->display, true);
	rig_wait(rig, MSEC(options->start_screen_ms + options->heartbeat_ms) - lead);
	assert_true(sim_display_press(rig->display, STORED_BUTTON));
	assert_true(sim_display_release(rig->display, STORED_BUTTON));
	assert_true(sim_display_press(rig->display, STORED_TOGGLE));
	rig_wait(rig, SECONDS(1));
	assert_events(rig, "");
	assert_true(sim_display_press(rig->display, 1));
	rig_wait(rig, MSEC(10));
	assert_events(rig, "stop=ON stop:press ");
	rig_free(rig);
}

static void test_touches_left_over_from_another_page_press_nothing(void **state UNUSED)
{
	for (usec_t lead = MSEC(1); lead < MSEC(250); lead += MSEC(7))
		touch_before_the_replay(lead);
}

static void test_a_touch_that_waited_behind_a_lost_one_counts(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, BUTTONS, "");

	rig_wait(rig, SECONDS(1));
	sim_display_plug(rig->display, false);
	assert_true(sim_display_press(rig->display, 0));
	rig_wait(rig, MSEC(2));
	sim_display_plug(rig->display, true);
	assert_true(sim_display_press(rig->display, 1));
	rig_wait(rig, MSEC(200));
	assert_events(rig, "stop=ON stop:press ");
	rig_free(rig);
}

static void turn_to_a_stored_page(enum sim_generation generation, const char *can)
{
	struct rig *rig = rig_new_online(generation, TURNING_TO("{'stored': 2}"), can);

	assert_true(sim_display_press(rig->display, 0));
	rig_wait(rig, MSEC(200));
	assert_int_equal(sim_display_screen(rig->display)->stored_page, 2);
	assert_true(sim_display_release(rig->display, 0));
	rig_wait(rig, SECONDS(1));
	assert_events(rig, "more=ON more:press more=OFF more:release ");
	rig_free(rig);
}

static void test_a_button_that_opens_a_stored_page_is_released(void **state UNUSED)
{
	turn_to_a_stored_page(SIM_CURRENT, "");
	turn_to_a_stored_page(SIM_CURRENT, POLLED);
	turn_to_a_stored_page(SIM_2020, "");
}

static void test_a_stored_page_that_loads_unanswered_is_no_touch(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, TURNING_TO("{'stored': 2}"), POLLED);
	struct sim_faults *faults = &sim_display_options(rig->display)->faults;

	assert_true(rig_run(rig, screen_set_page, "next"));
	rig_wait_for_frame(rig, "67B#2F032102");
	faults->lose_replies = 100;
	rig_wait(rig, MSEC(1300));
	assert_true(rig_run(rig, screen_set_page, "previous"));
	faults->lose_replies = 0;
	rig_wait(rig, SECONDS(5));
	assert_events(rig, "");
	assert_int_equal(rig_slot(rig, 1)->item.value, 28);
	rig_free(rig);
}

static void test_a_release_and_a_tap_between_two_polls_both_count(void **state UNUSED)
{
	struct sim_options options = sim_default_options(SIM_CURRENT, 10);

	options.value_follows = false;

	struct rig *rig = rig_new_wired(
		TURNING_TO("{'items': [{'name': 'fan', 'type': 'toggle'}]}"), POLLED, &options);

	rig_settle(rig);
	assert_true(sim_display_press(rig->display, 0));
	rig_wait(rig, MSEC(300));
	assert_true(sim_display_release(rig->display, 0));
	assert_true(sim_display_press(rig->display, 0));
	rig_wait(rig, SECONDS(3));
	assert_events(rig, "more=ON more:press more=OFF more:release fan=ON fan:change ");
	assert_int_equal(rig_slot(rig, 0)->item.value, 1);
	rig_free(rig);
}

/* As when the display reboots again, unannounced, right after a heartbeat. */
static void greet_a_start_screen(usec_t offset)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, BUTTONS, "");

	sim_display_reboot(rig->display, true);
	rig_wait(rig, offset);
	rig_inject(rig, (struct can_msg){ 0x77B, 1, { 5 } });
	rig_wait(rig, MSEC(3001) - offset);
	assert_true(sim_display_press(rig->display, STORED_TOGGLE));
	rig_wait(rig, SECONDS(10));
	assert_events(rig, "");
	assert_int_equal(rig_slot(rig, 1)->item.type, WIDGET_BUTTON);
	rig_free(rig);
}

static void test_what_a_start_screen_read_back_proves_nothing(void **state UNUSED)
{
	for (usec_t offset = MSEC(100); offset < MSEC(2900); offset += MSEC(100))
		greet_a_start_screen(offset);
}

static void test_a_mark_that_never_arrived_hides_no_touch(void **state UNUSED)
{
	struct rig *rig = rig_new_online(
		SIM_2020, "'pages': [{'items': [{'name': 'fan', 'type': 'toggle'}]}]", "");
	struct sim_faults *faults = &sim_display_options(rig->display)->faults;

	faults->lose_requests = 100;
	assert_true(rig_set(rig, "fan", "ON"));
	rig_wait_for_frame(rig, "67B#2B00200801");
	assert_true(rig_set(rig, "fan", "OFF"));
	rig_wait(rig, MSEC(1000));
	faults->lose_requests = 0;
	rig_wait(rig, SECONDS(5));
	assert_events(rig, "fan=ON fan=OFF ");
	assert_true(sim_display_press(rig->display, 0));
	rig_wait(rig, SECONDS(1));
	assert_events(rig, "fan=ON fan:change ");
	rig_free(rig);
}

static struct rig *new_quick_starter(enum sim_generation generation, const char *settings)
{
	struct sim_options options = sim_default_options(generation, 10);

	options.start_screen_ms = 50;

	struct rig *rig = rig_new_wired(settings, "", &options);

	rig_settle(rig);
	return rig;
}

static void test_a_beep_is_not_repeated_to_a_display_that_has_rebooted(void **state UNUSED)
{
	struct rig *rig = new_quick_starter(SIM_CURRENT, BUTTONS);
	struct sim_one_shot shot = { SIM_FAULT_LOSE_REPLY, 0x2102, 4, .writes = true };

	sim_display_fault_once(rig->display, &shot);
	assert_true(rig_run(rig, screen_beep, "1"));
	rig_wait_for_frame(rig, "67B#2F022104");
	rig_wait(rig, MSEC(10));
	assert_int_equal(rig_counters(rig)->beeps, 1);
	sim_display_reboot(rig->display, false);
	rig_wait(rig, SECONDS(10));
	assert_int_equal(rig_counters(rig)->beeps, 1);
	rig_free(rig);
}

/* Leaving a stored page reads the marker and then writes it. The reboot comes after `frame`. */
static void reboot_around_the_reboot_marker(enum sim_generation generation, const char *frame,
					    struct sim_one_shot shot, usec_t delay)
{
	struct rig *rig = new_quick_starter(generation, TURNING_TO("{'stored': 2}"));

	assert_true(rig_run(rig, screen_set_page, "next"));
	rig_wait(rig, MSEC(500));
	assert_true(rig_run(rig, screen_set_page, "previous"));
	rig_wait(rig, MSEC(generation == SIM_2020 ? 5 : 0));
	sim_display_fault_once(rig->display, &shot);
	rig_wait_for_frame(rig, frame);
	rig_wait(rig, delay);
	sim_display_reboot(rig->display, false);
	rig_wait(rig, SECONDS(10));
	assert_int_equal(rig_slot(rig, 0)->item.type, WIDGET_BUTTON);
	assert_int_equal(rig_slot(rig, 1)->item.type, WIDGET_SLIDER);
	assert_int_equal(rig_slot(rig, 2)->item.type, WIDGET_NONE);
	rig_free(rig);
}

static void test_writing_the_reboot_marker_covers_up_no_reboot(void **state UNUSED)
{
	struct sim_one_shot read = { SIM_FAULT_LOSE_REPLY, 0x1017, 0, .writes = false };
	struct sim_one_shot write = { SIM_FAULT_LOSE_REPLY, 0x1017, 0, .writes = true };

	for (usec_t delay = MSEC(10); delay < MSEC(1000); delay += MSEC(50)) {
		reboot_around_the_reboot_marker(SIM_CURRENT, "67B#401710", read, delay);
		reboot_around_the_reboot_marker(SIM_CURRENT, "67B#2B1710", write, delay);
		reboot_around_the_reboot_marker(SIM_2020, "67B#401710", read, delay);
		reboot_around_the_reboot_marker(SIM_2020, "67B#2B1710", write, delay);
	}
}

static const struct can_msg marker_answer = { 0x5FB, 8, { 0x4B, 0x17, 0x10, 0, 0xEC, 0x03 } };

/* Leaving a stored page reads the marker. The answer is held up, and the display reboots. */
static struct rig *reboot_while_the_marker_is_read(void)
{
	struct rig *rig = new_quick_starter(
		SIM_2020,
		TURNING_TO(
			"{'stored': 2, 'items': [{'name': 'pump', 'type': 'toggle', 'slot': 1}]}"));
	struct sim_one_shot held_up = { SIM_FAULT_LOSE_REPLY, 0x1017, 0, .writes = false };

	assert_true(rig_run(rig, screen_set_page, "next"));
	rig_wait(rig, MSEC(500));
	assert_true(rig_run(rig, screen_set_page, "previous"));
	rig_wait(rig, MSEC(10));
	sim_display_fault_once(rig->display, &held_up);
	rig_wait_for_frame(rig, "67B#401710");
	rig_wait(rig, MSEC(10));
	sim_display_reboot(rig->display, false);
	rig_wait(rig, MSEC(700));
	return rig;
}

static void test_a_slow_answer_lets_no_write_cover_up_a_reboot(void **state UNUSED)
{
	struct rig *rig = reboot_while_the_marker_is_read();

	rig_inject(rig, marker_answer);
	rig_wait(rig, SECONDS(10));
	assert_int_equal(rig_slot(rig, 0)->item.type, WIDGET_BUTTON);
	rig_free(rig);
}

/* It comes after its time-out, and seems to answer the read that is to confirm a touch. */
static void test_a_late_answer_from_before_a_reboot_confirms_no_touch(void **state UNUSED)
{
	struct rig *rig = reboot_while_the_marker_is_read();

	assert_true(sim_display_press(rig->display, STORED_TOGGLE));
	rig_wait_for_frame(rig, "67B#401710");
	rig_inject(rig, marker_answer);
	rig_wait(rig, SECONDS(10));
	assert_events(rig, "");
	assert_int_equal(rig_slot(rig, 0)->item.type, WIDGET_BUTTON);
	rig_free(rig);
}

/* The page turns back just as it appears. The first reply is repeated, and the next request lost.
 */
static void test_a_repeated_reply_is_not_taken_for_configure_mode(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, TURNING_TO("{}"), "");

	assert_true(rig_run(rig, screen_set_page, "next"));
	rig_wait_for_frame(rig, "67B#2F04210101");
	sim_display_fault_once(rig->display, &(struct sim_one_shot){ SIM_FAULT_DUPLICATE, 0x2104, 1,
								     .writes = true });
	assert_true(rig_run(rig, screen_set_page, "previous"));
	rig_wait_for_frame(rig, "67B#2F04210100");
	sim_display_fault_once(rig->display, &(struct sim_one_shot){ SIM_FAULT_LOSE_REQUEST, 0x2104,
								     1, .writes = true });
	rig_wait(rig, SECONDS(10));
	assert_int_equal(rig_slot(rig, 0)->item.type, WIDGET_BUTTON);
	rig_free(rig);
}

/* The release and a tap on the slot's next item cross the writes of the new page. */
static void test_a_release_and_a_quick_tap_count_at_most_once(void **state UNUSED)
{
	for (usec_t offset = 0; offset < MSEC(8); offset += 100) {
		struct rig *rig = rig_new_online(
			SIM_2020, TURNING_TO("{'items': [{'name': 'fan', 'type': 'toggle'}]}"), "");

		assert_true(sim_display_press(rig->display, 0));
		rig_wait_for_frame(rig, "000#017B");
		rig_wait(rig, MSEC(1) / 2 + offset);
		assert_true(sim_display_release(rig->display, 0));
		rig_wait(rig, 200);
		assert_true(sim_display_press(rig->display, 0));
		rig_wait(rig, SECONDS(5));
		assert_in_range(rig_count_events(rig, "fan:change"), 0, 1);
		assert_int_equal(rig_count_events(rig, "fan=ON"), rig_slot(rig, 0)->item.value);
		assert_int_equal(rig_count_events(rig, "fan=OFF"), 0);
		rig_free(rig);
	}
}

/* The link fails right after the press, so no read ever finds the button down. */
static void test_a_release_that_was_lost_unseen_is_found(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, BUTTONS, "");

	assert_true(sim_display_press(rig->display, 0));
	rig_wait(rig, MSEC(10));
	sim_display_plug(rig->display, false);
	assert_true(sim_display_release(rig->display, 0));
	rig_wait(rig, MSEC(150));
	sim_display_plug(rig->display, true);
	rig_wait(rig, SECONDS(2));
	assert_string_equal(rig_value(rig, "start"), "OFF");
	assert_int_equal(rig_count_events(rig, "start:release"), 1);
	rig_free(rig);
}

/* The press waits for a read of the marker, and our write to the button hides its release. */
static void test_a_release_that_our_own_write_hid_is_found(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_2020, BUTTONS, "");

	assert_true(rig_set(rig, "start", "ON"));
	rig_wait(rig, SECONDS(1));
	sim_display_fault_once(rig->display, &(struct sim_one_shot){ SIM_FAULT_LOSE_REQUEST, 0x2000,
								     7, .writes = true });
	assert_true(rig_set(rig, "start", "OFF"));
	rig_wait(rig, MSEC(150));
	assert_true(sim_display_press(rig->display, 0));
	rig_wait(rig, MSEC(300));
	assert_true(sim_display_release(rig->display, 0));
	rig_wait(rig, SECONDS(3));
	assert_string_equal(rig_value(rig, "start"), "OFF");
	assert_int_equal(rig_count_events(rig, "start:release"),
			 rig_count_events(rig, "start:press"));
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_our_own_write_is_no_touch_when_a_finger_crosses_it),
		cmocka_unit_test(test_touches_left_over_from_another_page_press_nothing),
		cmocka_unit_test(test_a_touch_that_waited_behind_a_lost_one_counts),
		cmocka_unit_test(test_a_button_that_opens_a_stored_page_is_released),
		cmocka_unit_test(test_a_stored_page_that_loads_unanswered_is_no_touch),
		cmocka_unit_test(test_a_release_and_a_tap_between_two_polls_both_count),
		cmocka_unit_test(test_what_a_start_screen_read_back_proves_nothing),
		cmocka_unit_test(test_a_mark_that_never_arrived_hides_no_touch),
		cmocka_unit_test(test_a_beep_is_not_repeated_to_a_display_that_has_rebooted),
		cmocka_unit_test(test_writing_the_reboot_marker_covers_up_no_reboot),
		cmocka_unit_test(test_a_slow_answer_lets_no_write_cover_up_a_reboot),
		cmocka_unit_test(test_a_late_answer_from_before_a_reboot_confirms_no_touch),
		cmocka_unit_test(test_a_repeated_reply_is_not_taken_for_configure_mode),
		cmocka_unit_test(test_a_release_and_a_quick_tap_count_at_most_once),
		cmocka_unit_test(test_a_release_that_was_lost_unseen_is_found),
		cmocka_unit_test(test_a_release_that_our_own_write_hid_is_found),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
