/* A digit that picks the display, then a layout. One that is taken is also drawn and touched. */
#include "screen/command.h"
#include "tests/fuzz/rig.h"

#define MOST_PAGES_SHOWN 3

static void require_no_broker_rights(const struct layout *layout)
{
	for (size_t i = 0; i < layout->item_count; i++)
		REQUIRE(!layout->items[i].source.topic);
}

static void exercise(struct fuzz_rig *rig)
{
	const struct layout *layout = screen_layout(rig->screen);
	json_auto_t *next = json_string("next");
	json_auto_t *number = json_integer(1);
	struct error error;

	rig_connect(rig, SIM_CURRENT);
	for (size_t i = 0; i < MIN(layout->page_count, MOST_PAGES_SHOWN); i++) {
		rig_require_shown(rig);
		REQUIRE(screen_set_page(rig->screen, next, &error));
	}
	for (size_t i = 0; i < layout->item_count; i++) {
		screen_set_value(rig->screen, layout->items[i].name, number, &error);
		screen_report_touch(rig->screen, layout->items[i].name, UINT16_MAX);
	}
	rig_pass(rig, SECONDS(1));
}

void fuzz_one(struct input input)
{
	const struct display_config *config = take_sample(&input);
	struct error error = { 0 };
	json_auto_t *payload = command_payload(input.data, input.size, &error);
	struct fake_clock clock;
	struct fuzz_rig rig;

	/* Most inputs are refused, and a bare screen finds that out sooner. */
	fake_clock_init(&clock);

	struct screen *bare = screen_new(config, &clock.timers);
	bool taken = payload && screen_set_layout(bare, payload, &error);

	REQUIRE(taken || screen_layout(bare) == config->layout);
	if (!config->trusted_layouts && screen_layout(bare) != config->layout)
		require_no_broker_rights(screen_layout(bare));
	screen_free(bare);
	timers_release(&clock.timers);
	if (!taken) {
		require_explained(&error);
		return;
	}
	rig_open(&rig, config, NULL);
	REQUIRE(screen_set_layout(rig.screen, payload, &error));
	require_sound_layout(config, screen_layout(rig.screen));
	exercise(&rig);
	rig_close(&rig);
}
