#include "daemon/displays.h"

#include <string.h>

#include "daemon/transports/transports.h"
#include "state/persist.h"

struct displays {
	struct loop *loop;
	struct store *store;
	struct transports *transports;
	struct display *displays[MAX_DISPLAYS];
	size_t count;
	TAILQ_HEAD(, displays_observer) observers;
};

static void add_display(struct displays *displays, struct display_config *config)
{
	struct display *display = xcalloc(1, sizeof(*display));
	struct displays_observer *observer;

	display->displays = displays;
	display->config = config;
	display->screen = screen_new(config, loop_timers(displays->loop));
	/* The driver observes first, so that a frame never waits for the disk or the broker. */
	display->panel = transports_open_panel(displays->transports, display->screen);
	display->persist = persist_new(store_state(displays->store), display->screen);
	displays->displays[displays->count++] = display;
	TAILQ_FOREACH(observer, &displays->observers, link)
		observer->added(observer, display);
}

static void remove_display(struct displays *displays, size_t index, bool returning)
{
	struct display *display = displays->displays[index];
	struct displays_observer *observer;

	screen_end_touches(display->screen);
	TAILQ_FOREACH(observer, &displays->observers, link)
		observer->removing(observer, display, returning);
	memmove(&displays->displays[index], &displays->displays[index + 1],
		(--displays->count - index) * sizeof(struct display *));
	persist_save_ages(display->persist);
	persist_free(display->persist);
	display->panel->ops->free(display->panel);
	screen_free(display->screen);
	display_config_free(display->config);
	free(display);
}

struct displays *displays_new(struct loop *loop, struct store *store)
{
	struct displays *displays = xcalloc(1, sizeof(*displays));

	displays->loop = loop;
	displays->store = store;
	displays->transports = transports_new(loop);
	TAILQ_INIT(&displays->observers);
	return displays;
}

void displays_free(struct displays *displays)
{
	if (!displays)
		return;
	while (displays->count > 0)
		remove_display(displays, displays->count - 1, true);
	transports_free(displays->transports);
	free(displays);
}

static const struct display_config *find_config(const struct config *config, const char *name)
{
	for (size_t i = 0; i < config->display_count; i++) {
		if (strcmp(config->displays[i]->name, name) == 0)
			return config->displays[i];
	}
	return NULL;
}

void displays_apply(struct displays *displays, struct config *config)
{
	/* Removals come before additions, as two displays may swap nodes or devices. */
	for (size_t i = displays->count; i-- > 0;) {
		const struct display_config *running = displays->displays[i]->config;
		const struct display_config *wanted = find_config(config, running->name);

		if (!wanted || !display_config_equal(running, wanted))
			remove_display(displays, i, wanted != NULL);
	}
	transports_sweep(displays->transports, config);
	for (size_t i = 0; i < config->display_count; i++) {
		if (displays_find(displays, config->displays[i]->name))
			continue;
		add_display(displays, config->displays[i]);
		config->displays[i] = NULL;
	}
}

void displays_end_touches(struct displays *displays)
{
	for (size_t i = 0; i < displays->count; i++)
		screen_end_touches(displays->displays[i]->screen);
}

void displays_end_rules(struct displays *displays)
{
	for (size_t i = 0; i < displays->count; i++)
		screen_end_rules(displays->displays[i]->screen);
}

void displays_observe(struct displays *displays, struct displays_observer *observer)
{
	TAILQ_INSERT_TAIL(&displays->observers, observer, link);
}

void displays_unobserve(struct displays *displays, struct displays_observer *observer)
{
	TAILQ_REMOVE(&displays->observers, observer, link);
}

struct loop *displays_loop(const struct displays *displays)
{
	return displays->loop;
}

struct store *displays_store(const struct displays *displays)
{
	return displays->store;
}

size_t displays_count(const struct displays *displays)
{
	return displays->count;
}

struct display *displays_at(const struct displays *displays, size_t index)
{
	return displays->displays[index];
}

struct display *displays_find(const struct displays *displays, const char *name)
{
	for (size_t i = 0; i < displays->count; i++) {
		if (strcmp(displays->displays[i]->config->name, name) == 0)
			return displays->displays[i];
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
	transports_describe(display->displays->transports, config, details, counters);
	json_object_set_new(details, "counters", counters);
	return details;
}
