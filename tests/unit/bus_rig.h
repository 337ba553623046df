/* For the tests of several Smart Displays on one link. The test carries the frames. */
#pragma once

#include "drivers/registry.h"
#include "tests/unit/rig.h"

#define MAX_PANELS 12

static struct {
	struct fake_clock clock;
	struct config *config;
	struct smart_bus *bus;
	size_t count;
	struct sim_display *displays[MAX_PANELS];
	struct screen *screens[MAX_PANELS];
	struct panel *panels[MAX_PANELS];
} site;

typedef void send_frame(void *context, const struct can_msg *msg);

/* The link is down at first. */
static inline void site_open(const char *text, send_frame *from_host,
			     const struct sim_display_events *events)
{
	AUTO_FREE char *json = rig_quote(text);
	struct timers *timers = &site.clock.timers;
	struct error error;

	rig_capture_log();
	memset(&site, 0, sizeof(site));
	fake_clock_init(&site.clock);
	site.config = config_parse(&builtin_registry, json, strlen(json), &error);
	assert_non_null(site.config);
	site.count = site.config->display_count;
	assert_in_range(site.count, 1, MAX_PANELS);
	site.bus = smart_bus_new(timers, can_settings(site.config->displays[0]), from_host, NULL);
	for (size_t i = 0; i < site.count; i++) {
		struct sim_options options = sim_default_options(SIM_CURRENT, 10);

		options.node = can_settings(site.config->displays[i])->node;
		site.displays[i] = sim_display_new(timers, &options, events, NULL);
		site.screens[i] = screen_new(site.config->displays[i], timers);
		site.panels[i] = smart_panel_new(site.bus, site.screens[i]);
	}
}

static inline void site_reach_displays(const struct can_msg *msg)
{
	for (size_t i = 0; i < site.count; i++)
		sim_display_receive(site.displays[i], msg);
}

static inline void site_close(void)
{
	for (size_t i = 0; i < site.count; i++) {
		site.panels[i]->ops->free(site.panels[i]);
		screen_free(site.screens[i]);
	}
	for (size_t i = 0; i < site.count; i++)
		sim_display_free(site.displays[i]);
	smart_bus_free(site.bus);
	assert_int_equal(site.clock.timers.count, 0);
	timers_release(&site.clock.timers);
	config_free(site.config);
}
