/* Floods of values through an slcan adapter, whose serial line may be slower than the bus. */
#include "canopen/slcan.h"
#include "tests/unit/bus_rig.h"
#include "tools/sim/pacer.h"

#define ITEMS 8
#define FRAME_LENGTH 8

struct setup {
	size_t displays;
	const char *values;
	int baud;	    /* in the configuration */
	int real_baud;	    /* 0 for an adapter that ignores it */
	usec_t answer_time; /* of the display and USB together */
};

/* A frame goes through `line`, over `wire` to the displays, and an answer returns by `back`. */
static struct {
	struct setup setup;
	struct pacer line, wire, back;
	usec_t worst_backlog;
	int value;
} trial;

static usec_t line_time(const struct can_msg *msg)
{
	return trial.setup.real_baud ? slcan_line_time(msg->length, trial.setup.real_baud) : 0;
}

static void send_from_host(void *context UNUSED, const struct can_msg *msg)
{
	assert_true(pacer_add(&trial.line, NULL, msg, line_time(msg)));
	trial.worst_backlog = MAX(trial.worst_backlog, trial.line.free_at - site.clock.now);
}

static void reach_adapter(void *context UNUSED, const void *sender, const struct can_msg *msg)
{
	assert_true(
		pacer_add(&trial.wire, sender, msg, can_wire_time(msg->length, DEFAULT_BITRATE)));
}

static void reach_displays(void *context UNUSED, const void *sender UNUSED,
			   const struct can_msg *msg)
{
	site_reach_displays(msg);
}

static void send_from_display(void *context UNUSED, const struct can_msg *msg)
{
	assert_true(
		pacer_add(&trial.back, NULL, msg, MAX(line_time(msg), trial.setup.answer_time)));
}

static void reach_host(void *context UNUSED, const void *sender UNUSED, const struct can_msg *msg)
{
	smart_bus_receive(site.bus, msg);
}

static void configure(const struct setup *setup, struct buffer *text)
{
	buffer_add_text(text, "{'displays': {");
	for (size_t i = 0; i < setup->displays; i++) {
		buffer_printf(
			text,
			"%s'd%zu': {'model': 'tft-5', 'can': {'slcan': '/dev/x', 'node': %zu, "
			"'baud': %d, 'values': '%s'}, 'pages': [{'items': [",
			i ? "," : "", i, 10 + i, setup->baud, setup->values);
		for (int item = 0; item < ITEMS; item++)
			buffer_printf(text, "%s{'name': 'n%d', 'type': 'number'}", item ? "," : "",
				      item);
		buffer_add_text(text, "]}]}");
	}
	buffer_add_text(text, "}}");
}

static void start(struct setup setup)
{
	static const struct sim_display_events events = { .send = send_from_display };
	struct timers *timers = &site.clock.timers;
	AUTO_BUFFER text = { 0 };

	memset(&trial, 0, sizeof(trial));
	trial.setup = setup;
	configure(&setup, &text);
	site_open(buffer_text(&text), send_from_host, &events);
	pacer_init(&trial.line, timers, reach_adapter, NULL);
	pacer_init(&trial.wire, timers, reach_displays, NULL);
	pacer_init(&trial.back, timers, reach_host, NULL);
	smart_bus_set_link_state(site.bus, true);
	fake_clock_advance(&site.clock, SECONDS(120));
}

static void stop(void)
{
	pacer_release(&trial.line);
	pacer_release(&trial.wire);
	pacer_release(&trial.back);
	site_close();
}

static json_int_t counter(size_t display, const char *name)
{
	json_auto_t *details = json_object();
	json_auto_t *counters = json_object();

	site.panels[display]->ops->describe(site.panels[display], details, counters);
	assert_non_null(json_object_get(counters, name));
	return json_integer_value(json_object_get(counters, name));
}

static json_int_t total(const char *name)
{
	json_int_t sum = 0;

	for (size_t i = 0; i < site.count; i++)
		sum += counter(i, name);
	return sum;
}

static void set_all_values(void)
{
	json_auto_t *value = json_integer(++trial.value);
	struct error error;

	for (size_t i = 0; i < site.count; i++) {
		for (int item = 0; item < ITEMS; item++) {
			const char name[] = { 'n', (char)('0' + item), '\0' };

			assert_true(screen_set_value(site.screens[i], name, value, &error));
		}
	}
}

/* Offers more than the bus can carry, for a second. Returns how many PDOs were sent. */
static json_int_t flood(void)
{
	json_int_t before = total("pdo_writes");

	trial.worst_backlog = 0;
	for (int i = 0; i < 1250; i++) {
		set_all_values();
		fake_clock_advance(&site.clock, 800);
	}
	return total("pdo_writes") - before;
}

static void assert_settles(void)
{
	fake_clock_advance(&site.clock, SECONDS(20));
	for (size_t i = 0; i < site.count; i++) {
		for (int item = 0; item < ITEMS; item++)
			assert_int_equal(
				sim_display_screen(site.displays[i])->slots[item].item.value,
				trial.value);
	}
}

/* A line's real speed is a little off, either way. */
static void test_a_real_line_is_filled_but_not_overrun(void **state UNUSED)
{
	static const int real_bauds[] = { 115200, 112000, 118000 };

	for (size_t i = 0; i < ARRAY_SIZE(real_bauds); i++) {
		start((struct setup){ 1, "pdo", 115200, real_bauds[i], 0 });
		flood();
		/* A display waits 100 ms for the answer to a touch. */
		assert_in_range(trial.worst_backlog, 0, MSEC(70));
		assert_in_range(flood(), 400, 540);
		assert_in_range(trial.worst_backlog, 0, MSEC(6));
		assert_settles();
		assert_int_equal(total("sdo_timeouts"), 0);
		stop();
	}
}

static void test_displays_share_a_real_line_in_turn(void **state UNUSED)
{
	start((struct setup){ 4, "pdo", 115200, 115200, 0 });
	flood();
	assert_in_range(trial.worst_backlog, 0, MSEC(70));
	flood();
	assert_in_range(trial.worst_backlog, 0, MSEC(6));
	for (size_t i = 0; i < site.count; i++)
		assert_true(counter(i, "pdo_writes") > total("pdo_writes") / 6);
	assert_settles();
	assert_int_equal(total("sdo_timeouts"), 0);
	stop();
}

/* One request from each would take longer than the time-out. */
static void test_many_displays_on_the_slowest_line_do_not_time_out(void **state UNUSED)
{
	start((struct setup){ MAX_PANELS, "sdo", 9600, 9600, 0 });

	json_int_t while_booting = total("sdo_timeouts");

	flood();
	assert_settles();
	assert_int_equal(total("sdo_timeouts"), while_booting);
	stop();
}

static void test_a_baud_rate_that_is_ignored_does_not_slow_the_bus(void **state UNUSED)
{
	static const usec_t answer_times[] = { 500, MSEC(5) };
	json_int_t bus_limit = SECONDS(1) / can_wire_time(FRAME_LENGTH, DEFAULT_BITRATE);

	for (size_t i = 0; i < ARRAY_SIZE(answer_times); i++) {
		start((struct setup){ 1, "pdo", 115200, 0, answer_times[i] });
		flood();
		assert_in_range(flood(), bus_limit * 3 / 4, bus_limit);
		assert_settles();
		stop();
	}
}

static void test_another_adapter_gets_a_trial_of_its_own(void **state UNUSED)
{
	start((struct setup){ 1, "pdo", 115200, 0, 500 });
	flood();
	smart_bus_set_link_state(site.bus, false);
	trial.setup.real_baud = 115200;
	smart_bus_set_link_state(site.bus, true);
	assert_settles();
	flood();
	assert_in_range(trial.worst_backlog, 0, MSEC(70));
	stop();
}

static void test_a_wrong_verdict_is_put_right(void **state UNUSED)
{
	start((struct setup){ 1, "pdo", 115200, 0, 500 });
	flood();
	trial.setup.real_baud = 115200;
	for (int second = 0; second < 4; second++)
		flood();
	assert_true(total("sdo_timeouts") > 0);
	flood();
	assert_in_range(trial.worst_backlog, 0, MSEC(6));
	assert_settles();
	stop();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_real_line_is_filled_but_not_overrun),
		cmocka_unit_test(test_displays_share_a_real_line_in_turn),
		cmocka_unit_test(test_many_displays_on_the_slowest_line_do_not_time_out),
		cmocka_unit_test(test_a_baud_rate_that_is_ignored_does_not_slow_the_bus),
		cmocka_unit_test(test_another_adapter_gets_a_trial_of_its_own),
		cmocka_unit_test(test_a_wrong_verdict_is_put_right),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
