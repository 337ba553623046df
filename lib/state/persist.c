/*
 * What overrides the configuration file is saved with the setting that it overrode, its "base",
 * and lapses when the file's setting changes: whoever edits the file expects to see the edit.
 */
#include "state/persist.h"

#include "json/fingerprint.h"
#include "screen/command.h"
#include "screen/entities.h"
#include "screen/persist.h"
#include "util/log.h"

#define VALUES "values"
#define READINGS "readings"
#define SCREEN "screen"

struct persist {
	struct state *state;
	struct screen *screen;
	const struct display_config *config;
	struct screen_observer observer;
};

static void put(struct persist *persist, const char *section_name, const char *key, json_t *value)
{
	state_put(persist->state, persist->config->name, section_name, key, value);
}

static json_t *section(const struct persist *persist, const char *name)
{
	return state_section(persist->state, persist->config->name, name);
}

static json_t *get(const struct persist *persist, const char *key)
{
	return state_get(persist->state, persist->config->name, SCREEN, key);
}

static void save_value(struct persist *persist, const struct item *item)
{
	put(persist, VALUES, item->name, screen_save_value(persist->screen, item));
}

static void save_item(struct persist *persist, const struct item *item)
{
	save_value(persist, item);
	put(persist, READINGS, item->name, screen_save_reading(persist->screen, item));
}

static void save_page(struct persist *persist)
{
	const struct page *page = screen_page(persist->screen);
	bool is_unsaved = !page || page == layout_home_page(screen_layout(persist->screen)) ||
			  page_has_pin(page);

	put(persist, SCREEN, "page", is_unsaved ? NULL : json_string(page->name));
}

static void save_backlight(struct persist *persist)
{
	struct backlight backlight = screen_backlight_setting(persist->screen);

	put(persist, SCREEN, "backlight",
	    json_pack("{sisbsi so*}", "level", backlight.level, "on", backlight.on, "base",
		      persist->config->backlight, "stays_off",
		      backlight.on ? NULL : json_boolean(backlight.stays_off)));
}

static void save_backgrounds(struct persist *persist)
{
	json_auto_t *backgrounds = screen_save_backgrounds(persist->screen);

	put(persist, SCREEN, "backgrounds",
	    json_object_size(backgrounds) > 0 ? json_incref(backgrounds) : NULL);
}

static void forget_strangers(struct persist *persist, const char *section_name)
{
	json_auto_t *entries = json_copy(section(persist, section_name));
	const char *name;
	json_t *entry;

	json_object_foreach(entries, name, entry) {
		if (!screen_knows_item(persist->screen, name))
			put(persist, section_name, name, NULL);
	}
}

/* Also follows values that a new layout has pinned, cut or refused. */
static void review_values(struct persist *persist)
{
	const struct layout *layout = screen_layout(persist->screen);

	for (size_t i = 0; i < layout->item_count; i++) {
		if (item_is_saved(&layout->items[i]))
			save_item(persist, &layout->items[i]);
	}
	forget_strangers(persist, VALUES);
	forget_strangers(persist, READINGS);
}

static void save_own_layout(struct persist *persist)
{
	json_t *own = screen_has_own_layout(persist->screen)
			      ? json_copy(screen_layout(persist->screen)->json)
			      : NULL;

	if (own)
		json_object_set_new(own, "base", fingerprint(persist->config->layout->json));
	put(persist, SCREEN, "layout", own);
	review_values(persist);
}

static void save_layout(struct persist *persist, const struct layout *previous)
{
	int slots = screen_slots(persist->screen);

	/* Other entities or slots leave the pages as they were written. */
	if (previous->json != screen_layout(persist->screen)->json)
		save_own_layout(persist);
	put(persist, SCREEN, "slots", slots < persist->config->slots ? json_integer(slots) : NULL);
	save_page(persist);
	save_backgrounds(persist);
	state_hurry(persist->state);
}

static void on_screen_event(struct screen_observer *observer, const struct screen_event *event)
{
	struct persist *persist = CONTAINER_OF(observer, struct persist, observer);

	switch (event->kind) {
	case SCREEN_VALUE:
	case SCREEN_VALUE_TAKEN:
	case SCREEN_TOUCH: /* it may have displaced a held value */
		save_value(persist, event->item);
		break;
	case SCREEN_READING:
	case SCREEN_READING_AGE:
		save_item(persist, event->item);
		break;
	case SCREEN_PAGE:
		/* That would write to the disk for ever. */
		if (!screen_is_turning_by_itself(persist->screen))
			save_page(persist);
		break;
	case SCREEN_BACKLIGHT:
		save_backlight(persist);
		break;
	case SCREEN_BACKGROUND:
		save_backgrounds(persist);
		break;
	case SCREEN_LEARNT:
		put(persist, SCREEN, "learnt", json_incref(screen_learnt(persist->screen)));
		break;
	case SCREEN_LAYOUT:
		save_layout(persist, event->previous);
		break;
	case SCREEN_SAVE:
		put(persist, event->section, event->key, json_incref(event->saved));
		break;
	case SCREEN_SAVE_NOW:
		state_hurry(persist->state);
		break;
	case SCREEN_ENTITIES:
		put(persist, SCREEN, "entities", screen_save_entities(persist->screen));
		break;
	default:
		break;
	}
}

/* Returns false if a saved layout is out of use for now, but may be wanted again. */
static bool restore_layout(struct persist *persist)
{
	json_t *saved = get(persist, "layout");
	struct error error;

	if (!saved)
		return true;

	json_auto_t *base = fingerprint(persist->config->layout->json);
	json_auto_t *layout = json_copy(saved);

	json_object_del(layout, "base");
	if (!json_equal(base, json_object_get(saved, "base"))) {
		log_info("%s: the file's pages have changed, and replace the layout that was sent",
			 persist->config->name);
		put(persist, SCREEN, "layout", NULL);
		return true;
	}
	if (screen_set_layout(persist->screen, layout, &error))
		return true;
	log_warning("%s: showing the file's pages, since the saved layout no longer fits: %s",
		    persist->config->name, error.text);
	return false;
}

static void restore_entities(struct persist *persist)
{
	json_t *saved = get(persist, "entities");
	struct error error;

	if (saved && !screen_set_entities(persist->screen, saved, &error))
		log_warning("%s: the saved entities no longer fit: %s", persist->config->name,
			    error.text);
}

/* It may have been given a PIN since. */
static void restore_page(struct persist *persist)
{
	json_t *saved = get(persist, "page");
	struct error error;
	const struct page *page = layout_need_page(screen_layout(persist->screen), NULL,
						   saved ? input_print(saved).text : "", &error);

	if (page && !page_has_pin(page))
		screen_set_page(persist->screen, saved, &error);
}

static void restore_backlight(struct persist *persist)
{
	int level = 0;
	int on = 0;
	int base = 0;
	int stays_off = 1;

	if (json_unpack(get(persist, "backlight"), "{sisbsi s?b}", "level", &level, "on", &on,
			"base", &base, "stays_off", &stays_off) == 0 &&
	    base == persist->config->backlight)
		screen_restore_backlight(
			persist->screen,
			(struct backlight){ CLAMP(level, 1, 100), on, !on && stays_off });
	else
		put(persist, SCREEN, "backlight", NULL);
}

/*
 * A state from before there were readings does not say which source a value came from. Each is
 * taken to be from the item's present one, so that it stays on the screen until the next message.
 */
static void migrate_values(struct persist *persist)
{
	const char *name;
	json_t *value;

	if (get(persist, READINGS))
		return;
	json_object_foreach(section(persist, VALUES), name, value) {
		const struct item *item = layout_find_item(screen_layout(persist->screen), name);

		if (!item)
			item = layout_find_item(persist->config->layout, name);
		if (item)
			put(persist, READINGS, name, screen_blank_reading(item));
	}
	put(persist, SCREEN, READINGS, json_true());
}

struct persist *persist_new(struct state *state, struct screen *screen)
{
	struct persist *persist = xcalloc(1, sizeof(*persist));

	*persist = (struct persist){ state,
				     screen,
				     screen_config(screen),
				     { .notify = on_screen_event, .is_store = true } };

	/* So that the cards are on the same pages before the display has answered. */
	if (json_integer_value(get(persist, "slots")) == BASIC_SLOTS)
		screen_report_slots(screen, BASIC_SLOTS);

	bool complete = restore_layout(persist);

	restore_entities(persist);
	migrate_values(persist);
	screen_restore_values(screen, section(persist, VALUES), section(persist, READINGS));
	screen_restore_backgrounds(screen, get(persist, "backgrounds"));
	restore_page(persist);
	restore_backlight(persist);
	screen_learn(screen, json_incref(get(persist, "learnt")));
	screen_observe(screen, &persist->observer);
	screen_restore_saved(screen, json_object_get(state_displays(state), persist->config->name));
	if (complete) {
		screen_prune_saved(screen);
		review_values(persist);
		save_page(persist);
		save_backgrounds(persist);
	}
	return persist;
}

void persist_save_ages(struct persist *persist)
{
	const struct layout *layout = screen_layout(persist->screen);

	for (size_t i = 0; i < layout->item_count; i++) {
		const struct item *item = &layout->items[i];

		if (item_has_reading(item) && item_is_saved(item) &&
		    json_object_get(section(persist, READINGS), item->name))
			save_item(persist, item);
	}
}

void persist_free(struct persist *persist)
{
	screen_unobserve(persist->screen, &persist->observer);
	free(persist);
}
