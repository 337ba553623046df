/*
 * The fault campaign in memory: storms of faults among commands, touches and page turns.
 * Usage: test-campaign [FAULTS [FIRST SEED]]; RIG_TRACE=1 prints frames, fingers and events.
 */
#include <stdio.h>

#include "drivers/smart/smart.h"
#include "tests/unit/rig.h"

#define STEPS_PER_STORM 40
#define STORMS_PER_SEED 4
/* The 10 s in which a missed reboot must be mended. */
#define CALM SECONDS(10)
/* The driver takes a release for one until at least this long after the press. */
#define LONGEST_SAFE_HOLD MSEC(1500)
#define STORED_PAGE 3
#define ITEM_COUNT 14

/* Each live item's x is 100 more than its index, which tells from the screen what a finger hit. */
static const char layout[] =
	"'pages': ["
	"{'name': 'a', 'background': 1, 'items': ["
	" {'name': 'gauge', 'type': 'gauge', 'x': 100}, {'name': 'count', 'type': 'number', 'x': "
	"101},"
	" {'name': 'title', 'type': 'text', 'x': 102}, {'name': 'graph', 'type': 'graph', 'x': "
	"103},"
	" {'name': 'lamp', 'type': 'toggle', 'x': 104}, {'name': 'level', 'type': 'slider', 'x': "
	"105},"
	" {'name': 'more', 'type': 'button', 'x': 106, 'on_press': {'page': 'next'}}]},"
	"{'name': 'b', 'items': ["
	" {'name': 'note', 'type': 'text', 'x': 107}, {'name': 'bell', 'type': 'button', 'x': 108},"
	" {'name': 'bar', 'type': 'progress', 'x': 109, 'slot': 4},"
	" {'name': 'fan', 'type': 'toggle', 'x': 110, 'slot': 6},"
	" {'name': 'time', 'type': 'clock', 'x': 111, 'slot': 9}]},"
	"{'name': 'c', 'stored': 3, 'items': ["
	" {'name': 'pump', 'type': 'toggle', 'slot': 1}, {'name': 'charge', 'type': 'battery', "
	"'slot': 2}"
	"]}]";

struct campaign {
	struct rig *rig;
	uint64_t random;
	bool planted;
	unsigned int faults;
	unsigned int beeps_accepted;
	int button_down; /* a slot, or -1 */
	usec_t pressed_at;
	int lifted; /* the slot of the last release, or -1 */
	usec_t lifted_at;
	bool press_known; /* to this run of the daemon, with no time offline since */
	/* By item. `promised` is the last value that anyone was told of, or told had been taken. */
	struct value_text promised[ITEM_COUNT];
	struct value_text held[ITEM_COUNT];
	usec_t held_until[ITEM_COUNT];
	unsigned int fingers[ITEM_COUNT];
	unsigned int touches[ITEM_COUNT];
	char failure[256];
};

static struct campaign *running;
static unsigned int wanted_faults = 10000;
static unsigned int first_seed = 1;

static int pick(struct campaign *campaign, int limit)
{
	campaign->random = campaign->random * UINT64_C(6364136223846793005) + 1442695040888963407;
	return (int)((campaign->random >> 33) % (unsigned int)limit);
}

PRINTF_LIKE(3, 4)
static void expect(struct campaign *campaign, bool holds, const char *format, ...)
{
	va_list args;

	if (holds || *campaign->failure)
		return;
	va_start(args, format);
	vsnprintf(campaign->failure, sizeof(campaign->failure), format, args);
	va_end(args);
	if (getenv("RIG_TRACE"))
		print_message("FAILURE: %s\n", campaign->failure);
}

/*
 * On the wire, a release is a touch on whatever has the slot by then, if the daemon does not know
 * of its press or that was long ago.
 */
static void allow_for_release(struct campaign *campaign)
{
	const struct layout *items = screen_layout(campaign->rig->screen);

	for (size_t i = 0; i < ITEM_COUNT; i++)
		campaign->fingers[i] += items->items[i].slot == campaign->lifted &&
					items->items[i].type->touch != TOUCH_MOMENTARY;
	campaign->lifted = -1;
}

/* The daemon has forgotten the press, and the release may still be on its way. */
static void forget_press(struct campaign *campaign)
{
	struct rig *rig = campaign->rig;

	campaign->press_known = false;
	if (sim_display_screen(rig->display)->mode != SIM_SHOWING ||
	    rig->clock.now < campaign->lifted_at + SECONDS(1))
		allow_for_release(campaign);
}

static void watch(struct rig *rig, const struct screen_event *event)
{
	bool counted = event->kind == SCREEN_TOUCH &&
		       (event->touch == TOUCH_PRESS || event->touch == TOUCH_CHANGE);

	if (event->kind == SCREEN_ONLINE && !screen_is_online(rig->screen))
		forget_press(running);
	if (counted)
		running->press_known =
			screen_is_online(rig->screen) && event->item->slot == running->button_down;
	if (!event->item)
		return;

	size_t index = event->item->index;

	if (event->item->type->touch != TOUCH_MOMENTARY)
		running->promised[index] = value_print(event->value);
	if (event->kind == SCREEN_VALUE_TAKEN && event->item->type->touch == TOUCH_DRAGGED) {
		running->held[index] = value_print(event->value);
		running->held_until[index] = rig->clock.now + TOUCH_HOLD;
	}
	if (counted)
		expect(running, ++running->touches[index] <= running->fingers[index],
		       "a touch on %s was invented or doubled", event->item->name);
}

static const struct item *item_on_screen(const struct campaign *campaign, int slot)
{
	const struct layout *items = screen_layout(campaign->rig->screen);
	const struct sim_item *shown = &rig_slot(campaign->rig, slot)->item;

	if (shown->x >= 100 && shown->x < 100 + ITEM_COUNT)
		return &items->items[shown->x - 100];
	if (shown->type == WIDGET_TOGGLE && shown->style == STORED_PAGE)
		return layout_find_item(items, "pump");
	return NULL;
}

static void lift_finger(struct campaign *campaign)
{
	struct rig *rig = campaign->rig;

	if (sim_display_release(rig->display, campaign->button_down))
		campaign->lifted = campaign->button_down;
	if (!campaign->press_known || rig->clock.now > campaign->pressed_at + LONGEST_SAFE_HOLD)
		allow_for_release(campaign);
	campaign->button_down = -1;
	campaign->press_known = false;
	campaign->lifted_at = rig->clock.now;
}

static void use_finger(struct campaign *campaign)
{
	struct sim_display *display = campaign->rig->display;
	int slot = pick(campaign, 7);
	const struct item *item = item_on_screen(campaign, slot);

	if (campaign->button_down >= 0) {
		lift_finger(campaign);
		return;
	}
	/* After a short start screen, a finger can reach the stored page before any read-back. */
	if ((!item || item->page->stored >= 0) &&
	    sim_display_options(display)->start_screen_ms < 3000)
		return;

	bool touched = sim_display_press(display, slot) ||
		       sim_display_touch(display, slot, pick(campaign, 101));

	if (touched && item)
		campaign->fingers[item->index]++;
	if (touched && rig_slot(campaign->rig, slot)->item.type == WIDGET_BUTTON)
		campaign->button_down = slot;
	campaign->pressed_at = campaign->rig->clock.now;
}

static void set_item(struct campaign *campaign)
{
	struct rig *rig = campaign->rig;
	const struct item *item = &screen_layout(rig->screen)->items[pick(campaign, ITEM_COUNT)];
	char payload[40];

	if (item->type->holds == HOLDS_NOTHING || item->type->touch == TOUCH_MOMENTARY)
		return;
	for (int burst = 1 + pick(campaign, 3); burst > 0; burst--) {
		if (item->type->holds == HOLDS_BOOLEAN)
			snprintf(payload, sizeof(payload), "%s", pick(campaign, 2) ? "ON" : "OFF");
		else if (item->type->holds == HOLDS_TEXT)
			snprintf(payload, sizeof(payload), "%0*d °C", pick(campaign, 30), burst);
		else
			snprintf(payload, sizeof(payload), "%d", pick(campaign, 101));
		assert_true(rig_set(rig, item->name, payload));
		snprintf(campaign->promised[item->index].text, sizeof(payload), "%s", payload);
		rig_wait(rig, pick(campaign, 1500));
	}
}

static void give_command(struct campaign *campaign)
{
	struct rig *rig = campaign->rig;
	char number[12];

	snprintf(number, sizeof(number), "%d", 1 + pick(campaign, 4));
	switch (pick(campaign, 12)) {
	case 0:
	case 1:
		assert_true(rig_run(rig, screen_set_page, pick(campaign, 2) ? "next" : "previous"));
		break;
	case 2:
		assert_true(rig_run(rig, screen_set_backlight, number));
		break;
	case 3:
		assert_true(rig_run(rig, screen_set_background, number));
		break;
	case 4:
		campaign->beeps_accepted += rig_run(rig, screen_beep, "1");
		break;
	case 5:
		if (pick(campaign, 3) == 0)
			rig_run(rig, screen_notify, "{'text': 'The door is open', 'seconds': 1}");
		break;
	default:
		set_item(campaign);
	}
}

static void send_foreign_traffic(struct campaign *campaign)
{
	for (int count = pick(campaign, 20); count > 0; count--) {
		struct can_msg msg = { .length = (uint8_t)pick(campaign, 9) };

		msg.id = (uint16_t)(pick(campaign, 16) << 7 | (2 + pick(campaign, 7)));
		for (size_t i = 0; i < msg.length; i++)
			msg.data[i] = (uint8_t)pick(campaign, 256);
		rig_inject(campaign->rig, msg);
	}
}

/* A drag's last step may be told after a newer write was taken, which a restart then shows. */
static void allow_for_held_writes(struct campaign *campaign)
{
	struct rig *rig = campaign->rig;

	for (size_t i = 0; i < ITEM_COUNT; i++) {
		const char *name = screen_layout(rig->screen)->items[i].name;

		if (rig->clock.now < campaign->held_until[i] &&
		    strcmp(rig_value(rig, name), campaign->held[i].text) == 0)
			campaign->promised[i] = campaign->held[i];
	}
}

static void kill_daemon(struct campaign *campaign)
{
	rig_restart(campaign->rig, NULL);
	allow_for_held_writes(campaign);
	forget_press(campaign);
	/* No process starts within the time that a frame is on the wire. */
	smart_bus_set_link_state(campaign->rig->bus, false);
	rig_wait(campaign->rig, MSEC(20 + pick(campaign, 500)));
	smart_bus_set_link_state(campaign->rig->bus, true);
}

static void inject_fault(struct campaign *campaign)
{
	struct rig *rig = campaign->rig;
	struct sim_faults *chances = &sim_display_options(rig->display)->faults;
	int kind = pick(campaign, 12);

	campaign->faults++;
	if (kind < 5) {
		struct sim_one_shot shot = { SIM_FAULT_LOSE_REQUEST + kind, .sub = -1,
					     .delay_ms = pick(campaign, 1500) };

		sim_display_fault_once(rig->display, &shot);
		set_item(campaign);
	} else if (kind == 5) {
		*chances = (struct sim_faults){ pick(campaign, 5),  pick(campaign, 5),
						pick(campaign, 20), pick(campaign, 10),
						pick(campaign, 3),  pick(campaign, 5) };
	} else if (kind <= 7) {
		sim_display_reboot(rig->display, kind == 6);
		campaign->button_down = -1;
		rig_wait(rig, MSEC(pick(campaign, 5000)));
	} else if (kind <= 9) {
		/* A cable that is pulled, or else a link that the host knows to be down. */
		sim_display_plug(rig->display, false);
		smart_bus_set_link_state(rig->bus, kind == 8);
		rig_wait(rig, MSEC(pick(campaign, 4000)));
		use_finger(campaign);
		rig_wait(rig, MSEC(500));
		sim_display_plug(rig->display, true);
		smart_bus_set_link_state(rig->bus, true);
	} else if (kind == 10) {
		kill_daemon(campaign);
	} else {
		send_foreign_traffic(campaign);
	}
}

/* The fault of a replay that trusts its shadow: slot 0 is taken to hold what the view does. */
static void plant_fault(struct campaign *campaign)
{
	struct smart *driver = CONTAINER_OF(campaign->rig->panel, struct smart, panel);
	struct slot *slot = &driver->slots[0];

	if (driver->ready || !slot->item || slot->item->type->id != ITEM_GAUGE)
		return;
	shadow_set(&slot->geometry[GEOMETRY_X], (uint16_t)slot->item->x);
	slot->geometry[GEOMETRY_X].unreadable = true;
}

static void check_item(struct campaign *campaign, const struct item *item)
{
	struct rig *rig = campaign->rig;
	const struct sim_slot *slot = rig_slot(rig, item->slot);
	const char *value = rig_value(rig, item->name);
	bool is_button = item->type->id == ITEM_BUTTON;
	/* A finger that lands one step from a value that was just written passes for its echo. */
	int slack = item->type->touch == TOUCH_DRAGGED;
	struct tm shown;

	expect(campaign, item->page->stored >= 0 || item_on_screen(campaign, item->slot) == item,
	       "%s is not on the screen", item->name);
	expect(campaign, slot->item.type == (int)item->type->widget, "%s has the wrong type",
	       item->name);
	if (item->type->id == ITEM_TEXT)
		expect(campaign, strcmp(slot->text, value) == 0, "%s shows \"%s\", not \"%s\"",
		       item->name, slot->text, value);
	else if (item->type->id == ITEM_CLOCK)
		expect(campaign, sim_display_clock(rig->display, item->slot, &shown), "no time");
	else if (!is_button)
		expect(campaign, abs(slot->item.value - screen_raw(rig->screen, item)) <= slack,
		       "%s shows %d, not %s", item->name, slot->item.value, value);
}

static void check_screen(struct campaign *campaign)
{
	struct rig *rig = campaign->rig;
	const struct sim_screen *screen = sim_display_screen(rig->display);
	const struct page *page = screen_page(rig->screen);
	int background = screen_background(rig->screen);
	size_t filled = 0;

	expect(campaign, screen_has_shown(rig->screen, screen_revision(rig->screen)),
	       "not in step");
	expect(campaign, screen->mode == SIM_SHOWING, "the screen is blank");
	expect(campaign, screen->backlight == screen_backlight(rig->screen), "wrong backlight");
	expect(campaign, background < 0 || screen->background == background, "wrong background");
	for (size_t i = 0; i < page->item_count; i++)
		check_item(campaign, &page->items[i]);
	for (int slot = 0; slot < SIM_MAX_SLOTS; slot++)
		filled += screen->slots[slot].item.type != WIDGET_NONE;
	if (page->stored < 0)
		expect(campaign, filled == page->item_count, "a stray item is on the screen");
	else
		expect(campaign, item_on_screen(campaign, 1) == page->items, "wrong stored page");
}

static void check_promises(struct campaign *campaign)
{
	struct rig *rig = campaign->rig;

	for (size_t i = 0; i < ITEM_COUNT; i++) {
		const char *name = screen_layout(rig->screen)->items[i].name;
		const char *promised = campaign->promised[i].text;

		expect(campaign, !*promised || strcmp(rig_value(rig, name), promised) == 0,
		       "%s lost its value %s", name, promised);
	}
	expect(campaign, rig_counters(rig)->beeps <= campaign->beeps_accepted,
	       "a beep sounded twice");
	campaign->beeps_accepted = rig_counters(rig)->beeps;
}

/* Dropping every touch and beep would pass the checks above. */
static void check_responsive(struct campaign *campaign)
{
	struct rig *rig = campaign->rig;
	const struct page *page = screen_page(rig->screen);
	const struct item *toggle = page->items;

	while (toggle->type->id != ITEM_TOGGLE)
		toggle++;
	expect(campaign,
	       strcmp(rig_value(rig, "more"), "OFF") == 0 &&
		       strcmp(rig_value(rig, "bell"), "OFF") == 0,
	       "a button is still down");
	memcpy(campaign->fingers, campaign->touches, sizeof(campaign->fingers));
	campaign->fingers[toggle->index] += sim_display_press(rig->display, toggle->slot);
	campaign->beeps_accepted += rig_run(rig, screen_beep, "1");
	rig_wait(rig, SECONDS(1));
	expect(campaign, campaign->touches[toggle->index] == campaign->fingers[toggle->index],
	       "a touch on %s went unheard in the calm", toggle->name);
	expect(campaign, rig_counters(rig)->beeps == campaign->beeps_accepted,
	       "no beep in the calm");
}

static void storm(struct campaign *campaign)
{
	struct rig *rig = campaign->rig;

	for (int step = 0; step < STEPS_PER_STORM && !*campaign->failure; step++) {
		int kind = pick(campaign, 8);

		if (kind < 2)
			inject_fault(campaign);
		else if (kind < 5)
			give_command(campaign);
		else
			use_finger(campaign);
		if (campaign->planted)
			plant_fault(campaign);
		rig_wait(rig, pick(campaign, 1 << (8 + pick(campaign, 14))));
	}
	if (campaign->button_down >= 0)
		use_finger(campaign);
	sim_display_options(rig->display)->faults = (struct sim_faults){ 0 };
	sim_display_fault_once(rig->display, &(struct sim_one_shot){ .fault = SIM_FAULT_NONE });
	rig_wait(rig, CALM);
	check_screen(campaign);
	check_promises(campaign);
	check_responsive(campaign);
}

static struct rig *random_rig(struct campaign *campaign)
{
	static const char *const links[] = { "",
					     "",
					     ", 'touch': 'poll'",
					     ", 'host_node': 9",
					     ", 'values': 'pdo'",
					     ", 'max_bus_load': 30" };
	bool old = pick(campaign, 3) == 0;
	struct sim_options options =
		sim_default_options(old ? SIM_2020 : SIM_CURRENT, pick(campaign, 2) ? 10 : 64);

	options.seed = pick(campaign, INT32_MAX);
	options.refuses_text = false;
	options.value_follows = pick(campaign, 2);
	options.waits_for_start = old && pick(campaign, 2);
	options.fixed_host_node = pick(campaign, 8) == 0;
	options.ignores_rpdos = pick(campaign, 4) == 0;
	options.start_screen_ms = pick(campaign, 3) ? 3000 : pick(campaign, 3000);
	options.route = pick(campaign, SIM_NOT_SENT + 1);
	options.report_delay_ms = pick(campaign, 2) ? 0 : pick(campaign, 30);
	options.frame_ms = pick(campaign, 2) ? 0 : pick(campaign, 45);
	options.own_host_only = pick(campaign, 4) == 0;
	options.tpdos_at_start = pick(campaign, 4) == 0;
	options.drops_release = pick(campaign, 2);
	options.echoes = pick(campaign, 2);
	options.clears_touches = pick(campaign, 4) == 0;

	const char *link = links[pick(campaign, ARRAY_SIZE(links))];

	if (getenv("RIG_TRACE"))
		print_message("generation %d, route %d, delay %d, frame %d, follows %d, echoes %d, "
			      "drops release %d%s\n",
			      options.generation, options.route, options.report_delay_ms,
			      options.frame_ms, options.value_follows, options.echoes,
			      options.drops_release, link);
	return rig_new_wired(layout, link, &options);
}

/* Returns the number of seeds that failed. */
static unsigned int run_campaign(unsigned int faults, bool planted)
{
	unsigned int failures = 0;
	unsigned int injected = 0;
	unsigned int seed = first_seed;

	for (; injected < faults; seed++) {
		struct campaign campaign = {
			.random = seed, .planted = planted, .button_down = -1, .lifted = -1
		};

		running = &campaign;
		campaign.rig = random_rig(&campaign);
		campaign.rig->watch = watch;
		rig_settle(campaign.rig);
		for (int i = 0; i < STORMS_PER_SEED && !*campaign.failure; i++)
			storm(&campaign);
		if (*campaign.failure && !planted)
			print_error("seed %u: %s\n", seed, campaign.failure);
		failures += *campaign.failure != '\0';
		injected += campaign.faults;
		rig_free(campaign.rig);
		running = NULL;
	}
	print_message("%u faults, %u seeds, %u failed\n", injected, seed - first_seed, failures);
	return failures;
}

static void test_storms_leave_no_trace(void **state UNUSED)
{
	assert_int_equal(run_campaign(wanted_faults, false), 0);
}

static void test_a_fault_planted_in_the_replay_is_caught(void **state UNUSED)
{
	assert_true(run_campaign(1000, true) > 0);
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_storms_leave_no_trace),
		cmocka_unit_test(test_a_fault_planted_in_the_replay_is_caught),
	};

	if (argc > 1)
		wanted_faults = (unsigned int)strtoul(argv[1], NULL, 10);
	if (argc > 2)
		first_seed = (unsigned int)strtoul(argv[2], NULL, 10);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
