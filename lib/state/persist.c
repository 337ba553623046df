/*
 * What overrides the configuration file is saved with the setting that it overrode, its "base",
 * and lapses when the file's setting changes: whoever edits the file expects to see the edit.
 */
#include "state/persist.h"

#include <inttypes.h>

#include "screen/command.h"
#include "screen/persist.h"
#include "util/log.h"

#define VALUES "values"
#define SCREEN "screen"

struct keeper {
	struct state *state;
	struct screen *screen;
	const struct display_config *config;
	struct screen_observer observer;
};

static void put(struct keeper *keeper, const char *section, const char *key, json_t *value)
{
	state_put(keeper->state, keeper->config->name, section, key, value);
}

static json_t *get(const struct keeper *keeper, const char *key)
{
	return state_get(keeper->state, keeper->config->name, SCREEN, key);
}

/* FNV-1a, 64 bits. It is part of the state's format. */
static int hash_piece(const char *text, size_t size, void *context)
{
	uint64_t *hash = context;

	for (size_t i = 0; i < size; i++)
		*hash = (*hash ^ (uint8_t)text[i]) * UINT64_C(0x100000001B3);
	return 0;
}

static json_t *fingerprint_pages(const struct keeper *keeper)
{
	uint64_t hash = UINT64_C(0xCBF29CE484222325);

	json_dump_callback(keeper->config->layout->json, hash_piece, &hash,
			   JSON_PLAIN | JSON_SORT_KEYS);
	return json_sprintf("%016" PRIx64, hash);
}

static void save_value(struct keeper *keeper, const struct item *item)
{
	put(keeper, VALUES, item->name, screen_save_value(keeper->screen, item));
}

static void save_page(struct keeper *keeper)
{
	const struct page *page = screen_page(keeper->screen);
	bool is_first = !page || page == screen_layout(keeper->screen)->pages;

	put(keeper, SCREEN, "page", is_first ? NULL : json_string(page->name));
}

static void save_backlight(struct keeper *keeper)
{
	struct backlight backlight = screen_backlight_setting(keeper->screen);

	put(keeper, SCREEN, "backlight",
	    json_pack("{sisbsi}", "level", backlight.level, "on", backlight.on, "base",
		      keeper->config->backlight));
}

static void save_backgrounds(struct keeper *keeper)
{
	json_auto_t *backgrounds = screen_save_backgrounds(keeper->screen);

	put(keeper, SCREEN, "backgrounds",
	    json_object_size(backgrounds) > 0 ? json_incref(backgrounds) : NULL);
}

/* Also follows values that a new layout has pinned, cut or refused. */
static void review_values(struct keeper *keeper)
{
	json_auto_t *values = json_copy(state_section(keeper->state, keeper->config->name, VALUES));
	const char *name;
	json_t *value;

	json_object_foreach(values, name, value) {
		const struct item *item = layout_find_item(screen_layout(keeper->screen), name);

		if (item)
			save_value(keeper, item);
		else if (!screen_knows_item(keeper->screen, name))
			put(keeper, VALUES, name, NULL);
	}
}

static void save_layout(struct keeper *keeper)
{
	json_t *pages = json_object_get(screen_layout(keeper->screen)->json, "pages");

	put(keeper, SCREEN, "layout",
	    screen_has_own_layout(keeper->screen)
		    ? json_pack("{sOso}", "pages", pages, "base", fingerprint_pages(keeper))
		    : NULL);
	review_values(keeper);
	save_page(keeper);
	save_backgrounds(keeper);
	state_hurry(keeper->state);
}

static void on_screen_event(struct screen_observer *observer, const struct screen_event *event)
{
	struct keeper *keeper = CONTAINER_OF(observer, struct keeper, observer);

	switch (event->kind) {
	case SCREEN_VALUE:
	case SCREEN_VALUE_TAKEN:
	case SCREEN_TOUCH: /* it may have displaced a held value */
		save_value(keeper, event->item);
		break;
	case SCREEN_PAGE:
		save_page(keeper);
		break;
	case SCREEN_BACKLIGHT:
		save_backlight(keeper);
		break;
	case SCREEN_BACKGROUND:
		save_backgrounds(keeper);
		break;
	case SCREEN_LAYOUT:
		save_layout(keeper);
		break;
	default:
		break;
	}
}

/* Returns false if a saved layout is out of use for now, but may be wanted again. */
static bool restore_layout(struct keeper *keeper)
{
	json_t *saved = get(keeper, "layout");
	struct error error;

	if (!saved)
		return true;

	json_auto_t *base = fingerprint_pages(keeper);
	json_auto_t *layout = json_pack("{sO?}", "pages", json_object_get(saved, "pages"));

	if (!json_equal(base, json_object_get(saved, "base"))) {
		log_info("%s: the file's pages have changed, and replace the layout that was sent",
			 keeper->config->name);
		put(keeper, SCREEN, "layout", NULL);
		return true;
	}
	if (screen_set_layout(keeper->screen, layout, &error))
		return true;
	log_warning("%s: showing the file's pages, since the saved layout no longer fits: %s",
		    keeper->config->name, error.text);
	return false;
}

static void restore_backlight(struct keeper *keeper)
{
	int level = 0;
	int on = 0;
	int base = 0;

	if (json_unpack(get(keeper, "backlight"), "{sisbsi}", "level", &level, "on", &on, "base",
			&base) == 0 &&
	    base == keeper->config->backlight)
		screen_restore_backlight(keeper->screen,
					 (struct backlight){ CLAMP(level, 1, 100), on });
	else
		put(keeper, SCREEN, "backlight", NULL);
}

struct keeper *keeper_new(struct state *state, struct screen *screen)
{
	struct keeper *keeper = xcalloc(1, sizeof(*keeper));
	struct error error;

	*keeper = (struct keeper){
		state, screen, screen_config(screen), { .notify = on_screen_event }
	};

	bool complete = restore_layout(keeper);

	screen_restore_values(screen, state_section(state, keeper->config->name, VALUES));
	screen_restore_backgrounds(screen, get(keeper, "backgrounds"));
	if (get(keeper, "page"))
		screen_set_page(screen, get(keeper, "page"), &error);
	restore_backlight(keeper);
	if (complete) {
		review_values(keeper);
		save_page(keeper);
		save_backgrounds(keeper);
	}
	screen_observe(screen, &keeper->observer);
	return keeper;
}

void keeper_free(struct keeper *keeper)
{
	screen_unobserve(keeper->screen, &keeper->observer);
	free(keeper);
}
