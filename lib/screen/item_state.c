/* The items' values, and how they carry over from one layout to the next. */
#include "config/pages.h"
#include "layout/convert.h"
#include "screen/command.h"
#include "screen/internal.h"
#include "screen/persist.h"

static void emit_value(struct cell *cell, enum screen_event_kind kind)
{
	struct screen_event event = { .kind = kind, .item = cell->item, .value = &cell->value };

	screen_emit(cell->screen, &event);
}

void cell_store(struct cell *cell, const struct value *value)
{
	uint16_t raw = convert_to_raw(cell->item, value);
	bool changed = raw != cell->raw || !value_equal(&cell->value, value);

	if (changed) {
		cell->value = *value;
		cell->raw = raw;
		cell->was_set = true;
		cell->screen->revision++;
		emit_value(cell, SCREEN_VALUE);
	}
	if (cell->item->type->code == ITEM_GRAPH)
		emit_value(cell, SCREEN_SAMPLE);
}

void cell_write(struct cell *cell, const struct value *value)
{
	if (contact_hold(cell, value))
		return;
	cell_store(cell, value);
	/* It equals the layout's default, but must not follow that any longer. */
	if (!cell->was_set) {
		cell->was_set = true;
		emit_value(cell, SCREEN_VALUE_TAKEN);
	}
}

static void restore(struct cell *cell, const json_t *saved)
{
	const struct item *item = cell->item;
	struct value value = item->initial;
	struct error error;

	if (json_is_string(saved) && value.kind == VALUE_TEXT)
		convert_text(item, json_string_value(saved), &value);
	else if (!saved || convert_input(item, saved, &value, &error) != CONVERTED)
		return;
	cell->value = value;
	cell->raw = convert_to_raw(item, &value);
	cell->was_set = true;
}

json_t *screen_save_value(const struct screen *screen, const struct item *item)
{
	const struct cell *cell = &screen->cells[item->index];
	const struct value *newest = contact_newest(cell);

	if (newest != &cell->value)
		return value_to_json(newest);
	if (!cell->was_set)
		return NULL;
	/* A finger on a button is not worth keeping. */
	return item->type->touch == TOUCH_MOMENTARY ? json_boolean(cell->raw)
						    : value_to_json(newest);
}

static void shelve(struct screen *screen, const struct cell *cell)
{
	bool is_button = cell->item->type->touch == TOUCH_MOMENTARY;

	if (cell->was_set)
		json_object_set_new(screen->shelf, cell->item->name,
				    is_button ? json_boolean(cell->raw)
					      : value_to_json(&cell->value));
}

static void take_from_shelf(struct screen *screen)
{
	const char *name;
	json_t *value;
	void *next;

	json_object_foreach_safe(screen->shelf, next, name, value) {
		const struct item *item = layout_find_item(screen->layout, name);

		if (item)
			restore(&screen->cells[item->index], value);
		if (item || !screen_knows_item(screen, name))
			json_object_del(screen->shelf, name);
	}
}

static void make_cells(struct screen *screen)
{
	screen->cells = xcalloc(screen->layout->item_count, sizeof(*screen->cells));
	for (size_t i = 0; i < screen->layout->item_count; i++) {
		const struct item *item = &screen->layout->items[i];

		screen->cells[i] = (struct cell){
			.screen = screen,
			.item = item,
			.value = item->initial,
			.raw = convert_to_raw(item, &item->initial),
		};
		source_init(&screen->cells[i]);
	}
}

/* A finger, or a reading's age, stays with an item that keeps its name and type. */
static void hand_over(struct screen *screen, struct cell *old)
{
	const struct item *item = layout_find_item(screen->layout, old->item->name);
	struct cell *heir =
		item && item->type == old->item->type ? &screen->cells[item->index] : NULL;

	contact_move(old, heir);
	if (heir && timer_is_running(&old->stale) && timer_is_running(&heir->stale))
		timer_start_at(&heir->stale, MIN(old->stale.deadline, heir->stale.deadline));
	timer_stop(&old->stale);
}

static const struct page *page_to_stay_on(const struct screen *screen)
{
	const struct layout *layout = screen->layout;
	const struct page *same =
		screen->page ? layout_find_page(layout, screen->page->name) : NULL;

	return same || layout->page_count == 0 ? same : layout->pages;
}

void cells_adopt(struct screen *screen, struct layout *own_layout)
{
	const struct layout *previous = screen->layout;
	struct layout *previous_own = screen->own_layout;
	size_t old_count = previous ? previous->item_count : 0;
	AUTO_FREE struct cell *old = screen->cells;

	for (size_t i = 0; i < old_count; i++)
		shelve(screen, &old[i]);
	screen->own_layout = own_layout;
	screen->layout = own_layout ? own_layout : screen->config->layout;
	make_cells(screen);
	take_from_shelf(screen);
	for (size_t i = 0; i < old_count; i++)
		hand_over(screen, &old[i]);
	screen->page = page_to_stay_on(screen);
	if (!notice_page(screen))
		screen->view.page = screen->page;
	view_prune_backgrounds(screen);
	screen->revision++;
	screen_emit(screen, &(struct screen_event){ .kind = SCREEN_LAYOUT, .previous = previous });
	screen->view.backlight = -1; /* so that the view is announced whatever it is */
	screen_update_view(screen);
	layout_free(previous_own);
}

void cells_release(struct screen *screen)
{
	for (size_t i = 0; i < screen->layout->item_count; i++) {
		contact_move(&screen->cells[i], NULL);
		timer_stop(&screen->cells[i].stale);
	}
	free(screen->cells);
	layout_free(screen->own_layout);
}

bool screen_set_layout(struct screen *screen, json_t *input, struct error *error)
{
	json_auto_t *json = request_unwrap(input, error);
	struct reading reading = { .error = error, .code = ERROR_INVALID_LAYOUT, .failed = !json };
	struct reader reader = reader_root(&reading, json);

	/* Sending back what is there, sources and all, takes no rights. */
	if (json && json_equal(json, screen->layout->json))
		return true;
	reader_allow(&reader, KEYS("pages", "$schema"), NULL);
	reader_require(&reader, "pages");

	struct layout *layout =
		pages_read(&reader, screen->config, screen->config->trusted_layouts);

	if (!layout) {
		error->code = ERROR_INVALID_LAYOUT;
		return false;
	}
	cells_adopt(screen, layout);
	return true;
}

void screen_reset_layout(struct screen *screen)
{
	if (screen->own_layout)
		cells_adopt(screen, NULL);
}

bool screen_has_own_layout(const struct screen *screen)
{
	return screen->own_layout != NULL;
}

bool screen_knows_item(const struct screen *screen, const char *name)
{
	return layout_find_item(screen->layout, name) ||
	       layout_find_item(screen->config->layout, name);
}

void screen_restore_values(struct screen *screen, json_t *values)
{
	json_object_update(screen->shelf, values);
	take_from_shelf(screen);
}
