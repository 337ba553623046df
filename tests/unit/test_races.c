/* A finger that lands in the middle of the driver's work, tried at each moment in turn. */
#include "tests/unit/rig.h"

/* The toggles keep the slow poll away from the slider. */
#define SLIDER                                                       \
	"'pages': [{'items': [{'name': 'level', 'type': 'slider'}, " \
	"{'name': 'lamp', 'type': 'toggle'}, {'name': 'fan', 'type': 'toggle'}]}]"
#define BUTTONS                                                      \
	"'pages': [{'items': [{'name': 'start', 'type': 'button'}, " \
	"{'name': 'stop', 'type': 'button'}]}]"
/* On the simulator's stored pages. */
#define STORED_TOGGLE 1
#define STORED_BUTTON 3

static int count_events(const struct rig *rig, const char *event)
{
	int count = 0;

	for (const char *rest = buffer_text(&rig->events); (rest = strstr(rest, event)); rest++)
		count++;
	return count;
}

static void cross_a_write(bool value_follows, usec_t offset)
{
	struct rig *rig = rig_new_online(SIM_2020, SLIDER, "");

	sim_display_options(rig->display)->value_follows = value_follows;
	assert_true(rig_set(rig, "level", "54"));
	rig_wait(rig, offset);
	assert_true(sim_display_touch(rig->display, 0, 18));
	rig_wait(rig, SECONDS(5));
	assert_int_equal(count_events(rig, "level:change"), 1);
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

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_our_own_write_is_no_touch_when_a_finger_crosses_it),
		cmocka_unit_test(test_touches_left_over_from_another_page_press_nothing),
		cmocka_unit_test(test_a_touch_that_waited_behind_a_lost_one_counts),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
