/* The commands for the page, the background and the backlight. */
#include "screen/command.h"
#include "screen/internal.h"
#include "screen/persist.h"
#include "util/words.h"

/* Stands for the page on a display that has none. */
#define NO_PAGE ""

static int configured_background(const struct page *page)
{
	return page ? page->background : -1;
}

static int member(const json_t *object, const char *key)
{
	json_int_t number = json_integer_value(json_object_get(object, key));

	return (int)CLAMP(number, -1, UINT16_MAX);
}

int view_background(const struct screen *screen, const struct page *page)
{
	json_t *set = json_object_get(screen->backgrounds, page ? page->name : NO_PAGE);

	if (!screen->config->model->has_backgrounds)
		return -1;
	if (set)
		return member(set, "number");
	/* A live page that names none must not depend on the page before it. */
	return page && page->stored < 0 ? MAX(page->background, 0) : configured_background(page);
}

/* A background that was set lasts until its page goes or names another, if the model has it. */
void view_prune_backgrounds(struct screen *screen)
{
	const char *name;
	json_t *set;
	void *next;

	json_object_foreach_safe(screen->backgrounds, next, name, set) {
		const struct page *page = layout_find_page(screen->layout, name);
		bool exists = page || (!*name && screen->layout->page_count == 0);

		if (!exists || member(set, "base") != configured_background(page) ||
		    member(set, "number") > model_highest_background(screen->config->model))
			json_object_del(screen->backgrounds, name);
	}
}

json_t *screen_save_backgrounds(const struct screen *screen)
{
	return json_copy(screen->backgrounds);
}

void screen_restore_backgrounds(struct screen *screen, json_t *saved)
{
	json_object_update(screen->backgrounds, saved);
	view_prune_backgrounds(screen);
	screen_update_view(screen);
}

bool screen_set_background(struct screen *screen, json_t *input, struct error *error)
{
	const struct panel_model *model = screen->config->model;
	const struct page *page = screen->page;
	int number = 0;

	if (!model->has_backgrounds)
		return error_set(error, ERROR_NOT_SUPPORTED, "%s %s has no backgrounds",
				 article(model->name), model->name);
	if (!request_whole(input, 0, model_highest_background(model), &number, error))
		return error_prefix(error, "background");
	if (number == screen_background(screen))
		return true;
	json_object_set_new(
		screen->backgrounds, page ? page->name : NO_PAGE,
		json_pack("{sisi}", "number", number, "base", configured_background(page)));
	screen_update_view(screen);
	screen_announce(screen, SCREEN_BACKGROUND);
	return true;
}

void view_turn_to(struct screen *screen, const struct page *page)
{
	int background = screen_background(screen);

	if (page == screen->page)
		return;
	screen->page = page;
	captions_refresh_page(screen);
	dialog_close(screen);
	screen_update_view(screen);
	screen_announce(screen, SCREEN_PAGE);
	if (screen_background(screen) != background)
		screen_announce(screen, SCREEN_BACKGROUND);
}

bool screen_set_page(struct screen *screen, json_t *input, struct error *error)
{
	struct value_text printed = input_print(input);
	const char *name = json_is_string(input) ? json_string_value(input) : printed.text;
	const struct page *page = layout_need_page(screen->layout, screen->page, name, error);

	if (!page)
		return false;
	view_turn_to(screen, page);
	idle_postpone_home(screen);
	return true;
}

struct backlight screen_backlight_setting(const struct screen *screen)
{
	return screen->backlight;
}

void view_change_backlight(struct screen *screen, struct backlight backlight)
{
	bool changed = backlight.on != screen->backlight.on ||
		       backlight.level != screen->backlight.level ||
		       backlight.stays_off != screen->backlight.stays_off;

	screen->backlight = backlight;
	if (!backlight.on)
		idle_lock(screen);
	screen_update_view(screen);
	if (changed)
		screen_announce(screen, SCREEN_BACKLIGHT);
}

void screen_restore_backlight(struct screen *screen, struct backlight backlight)
{
	idle_restart(screen);
	view_change_backlight(screen, backlight);
}

bool screen_set_backlight(struct screen *screen, json_t *input, struct error *error)
{
	struct backlight backlight = screen->backlight;

	if (!request_backlight(input, &backlight, error))
		return error_prefix(error, "backlight");
	backlight.stays_off = !backlight.on;
	screen_restore_backlight(screen, backlight);
	return true;
}
