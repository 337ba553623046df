/* Two displays on one link. */
#include "tests/unit/bus_rig.h"

#define DISPLAY(name, can)                                                      \
	"'" name "': {'model': 'tft-5', 'can': {'interface': 'can0', " can "}," \
	"'pages': [{'items': [{'name': 'count', 'type': 'number'}]}]}"

static void send_from_host(void *context UNUSED, const struct can_msg *msg)
{
	site_reach_displays(msg);
}

static void send_from_display(void *context UNUSED, const struct can_msg *msg)
{
	smart_bus_receive(site.bus, msg);
}

static void start(const char *text)
{
	static const struct sim_display_events events = { .send = send_from_display };

	site_open(text, send_from_host, &events);
	smart_bus_set_link_state(site.bus, true);
	fake_clock_advance(&site.clock, SECONDS(20));
}

static void set_count(size_t display, int count)
{
	json_auto_t *value = json_integer(count);
	struct error error;

	assert_true(screen_set_value(site.screens[display], "count", value, &error));
}

static void test_a_capped_bus_is_shared_in_turn(void **state UNUSED)
{
	start("{'displays': {" DISPLAY("a", "'node': 10, 'max_bus_load': 2") "," DISPLAY(
		"b", "'node': 11") "}}");
	for (int ms = 0; ms < 1500; ms++) {
		set_count(0, ms);
		if (ms == 1000)
			set_count(1, 77);
		fake_clock_advance(&site.clock, MSEC(1));
	}
	assert_int_equal(sim_display_screen(site.displays[1])->slots[0].item.value, 77);
	site_close();
}

static void test_a_polled_display_has_its_own_host_node(void **state UNUSED)
{
	start("{'displays': {" DISPLAY("a", "'node': 10, 'touch': 'poll'") "," DISPLAY(
		"b", "'node': 123") "}}");
	assert_int_equal(sim_display_host_node(site.displays[0]), 74);
	assert_int_equal(sim_display_host_node(site.displays[1]), 59);
	site_close();
}

static void test_the_factory_host_node_on_a_shared_link_is_warned_of(void **state UNUSED)
{
	start("{'displays': {" DISPLAY("a", "'node': 10, 'host_node': 1") "," DISPLAY(
		"b", "'node': 65") "}}");
	assert_contains(buffer_text(&rig_log), "a: after a reboot the link's other displays");
	assert_int_equal(sim_display_host_node(site.displays[1]), 111);
	site_close();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_capped_bus_is_shared_in_turn),
		cmocka_unit_test(test_a_polled_display_has_its_own_host_node),
		cmocka_unit_test(test_the_factory_host_node_on_a_shared_link_is_warned_of),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
