#include "daemon/displays.h"

#include <string.h>

#include "daemon/transports/can.h"
#include "daemon/transports/transports.h"
#include "state/persist.h"

struct site {
	struct loop *loop;
	struct store *store;
	struct hub *hub;
	struct display *displays[MAX_DISPLAYS];
	size_t count;
	TAILQ_HEAD(, site_observer) observers;
};

static bool is_on_can(const struct display_config *config)
{
	return config->model->driver == DRIVER_SMART;
}

static void add_display(struct site *site, struct display_config *config)
{
	struct display *display = xcalloc(1, sizeof(*display));
	struct site_observer *observer;

	display->site = site;
	display->config = config;
	display->screen = screen_new(config, loop_timers(site->loop));
	/* The driver observes first, so that a frame never waits for the disk or the broker. */
	display->panel = is_on_can(config) ? hub_open_panel(site->hub, display->screen)
					   : wired_panel_open(site->loop, display->screen);
	display->keeper = keeper_new(store_state(site->store), display->screen);
	site->displays[site->count++] = display;
	TAILQ_FOREACH(observer, &site->observers, link)
		observer->added(observer, display);
}

static void remove_display(struct site *site, size_t index, bool returning)
{
	struct display *display = site->displays[index];
	struct site_observer *observer;

	TAILQ_FOREACH(observer, &site->observers, link)
		observer->removing(observer, display, returning);
	memmove(&site->displays[index], &site->displays[index + 1],
		(--site->count - index) * sizeof(struct display *));
	keeper_free(display->keeper);
	display->panel->ops->free(display->panel);
	screen_free(display->screen);
	display_config_free(display->config);
	free(display);
}

struct site *site_new(struct loop *loop, struct store *store)
{
	struct site *site = xcalloc(1, sizeof(*site));

	site->loop = loop;
	site->store = store;
	site->hub = hub_new(loop);
	TAILQ_INIT(&site->observers);
	return site;
}

void site_free(struct site *site)
{
	if (!site)
		return;
	while (site->count > 0)
		remove_display(site, site->count - 1, true);
	hub_free(site->hub);
	free(site);
}

static const struct display_config *find_config(const struct config *config, const char *name)
{
	for (size_t i = 0; i < config->display_count; i++) {
		if (strcmp(config->displays[i]->name, name) == 0)
			return config->displays[i];
	}
	return NULL;
}

void site_apply(struct site *site, struct config *config)
{
	/* Removals come before additions, as two displays may swap nodes or devices. */
	for (size_t i = site->count; i-- > 0;) {
		const struct display_config *running = site->displays[i]->config;
		const struct display_config *wanted = find_config(config, running->name);

		if (!wanted || !display_config_equal(running, wanted))
			remove_display(site, i, wanted != NULL);
	}
	hub_sweep(site->hub, config);
	for (size_t i = 0; i < config->display_count; i++) {
		if (site_find(site, config->displays[i]->name))
			continue;
		add_display(site, config->displays[i]);
		config->displays[i] = NULL;
	}
}

void site_observe(struct site *site, struct site_observer *observer)
{
	TAILQ_INSERT_TAIL(&site->observers, observer, link);
}

void site_unobserve(struct site *site, struct site_observer *observer)
{
	TAILQ_REMOVE(&site->observers, observer, link);
}

struct loop *site_loop(const struct site *site)
{
	return site->loop;
}

struct store *site_store(const struct site *site)
{
	return site->store;
}

size_t site_count(const struct site *site)
{
	return site->count;
}

struct display *site_at(const struct site *site, size_t index)
{
	return site->displays[index];
}

struct display *site_find(const struct site *site, const char *name)
{
	for (size_t i = 0; i < site->count; i++) {
		if (strcmp(site->displays[i]->config->name, name) == 0)
			return site->displays[i];
	}
	return NULL;
}

json_t *display_describe(const struct display *display)
{
	const struct display_config *config = display->config;
	json_t *counters = json_object();
	json_t *details = json_pack("{sssisi}", "model", config->model->name, "width",
				    config->width, "height", config->height);

	display->panel->ops->describe(display->panel, details, counters);
	if (is_on_can(config))
		hub_describe(display->site->hub, &config->can, details, counters);
	json_object_set_new(details, "counters", counters);
	return details;
}
