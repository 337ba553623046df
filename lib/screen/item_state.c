/* The items' values, and how they carry over from one layout to the next. */
#include "layout/convert.h"
#include "screen/command.h"
#include "screen/internal.h"
#include "screen/persist.h"

static void emit_value(struct item_state *state, enum screen_event_kind kind)
{
	struct screen_event event = { .kind = kind, .item = state->item, .value = &state->value };

	screen_emit(state->screen, &event);
}

void item_state_store(struct item_state *state, const struct value *value)
{
	uint16_t raw = convert_to_raw(state->item, value);
	bool changed = raw != state->raw || !value_equal(&state->value, value);

	if (changed) {
		state->value = *value;
		state->raw = raw;
		state->was_set = true;
		state->screen->revision++;
		emit_value(state, SCREEN_VALUE);
	}
	if (state->item->type->id == ITEM_GRAPH)
		emit_value(state, SCREEN_SAMPLE);
}

void item_state_write(struct item_state *state, const struct value *value)
{
	if (contact_hold(state, value))
		return;
	item_state_store(state, value);
	/* It equals the layout's default, but must not follow that any longer. */
	if (!state->was_set) {
		state->was_set = true;
		emit_value(state, SCREEN_VALUE_TAKEN);
	}
}

bool item_state_is_true(const struct item_state *state)
{
	const struct reading *reading = state->reading;

	if (!item_has_reading(state->item) ||
	    screen_reading_shown(state->screen, state->item)->kind != VALUE_NONE)
		return true;
	return !reading_is_decided(reading) && (state->was_set || state->item->has_initial);
}

/* A control is what it shows. A gauge that nobody has set is not at 0. */
bool item_state_has_value(const struct item_state *state)
{
	const struct item *item = state->item;

	return item_takes_fingers(item) || item_type_is_output(item->type) || state->was_set ||
	       item->has_initial;
}

const struct value *item_state_reading(const struct item_state *state)
{
	const struct reading *reading = state->reading;

	if (item_has_reading(state->item) || (reading && reading->heard))
		return reading_is_known(reading) ? &reading->last : NULL;
	return item_state_has_value(state) ? &state->value : NULL;
}

static void start_with(struct item_state *state, const struct value *value)
{
	state->value = *value;
	state->raw = convert_to_raw(state->item, value);
	state->was_set = true;
}

static bool restore_value(struct item_state *state, const json_t *saved)
{
	struct value value = state->item->initial;
	struct error error;

	if (json_is_string(saved) && state->item->type->id == ITEM_TEXT)
		convert_text(state->item, json_string_value(saved), &value);
	else if (!saved || convert_input(state->item, saved, &value, &error) != CONVERTED)
		return false;
	start_with(state, &value);
	return true;
}

static void restore(struct item_state *state, const json_t *value, const json_t *reading)
{
	if (!reading_is_of_item(reading, state))
		return;

	bool has_value = restore_value(state, value);
	const struct value *shown = state->reading && reading
					    ? reading_restore(state->reading, reading, has_value)
					    : NULL;

	/* Without a placeholder, an item goes on showing a reading that is no longer known. */
	if (shown)
		start_with(state, shown);
	else if (!has_value)
		restore_value(state, json_object_get(reading, "value"));
}

json_t *screen_save_value(const struct screen *screen, const struct item *item)
{
	const struct item_state *state = &screen->states[item->index];
	const struct value *fallback = expectation_fallback(state);
	const struct value *newest = fallback ? fallback : contact_newest(state);

	if (state->reading && value_equal(newest, &state->reading->shown))
		return NULL;
	if (newest != &state->value)
		return value_to_json(newest);
	if (!state->was_set)
		return NULL;
	/* A finger on a button is not worth keeping. */
	return item->type->touch == TOUCH_MOMENTARY ? json_boolean(state->raw)
						    : value_to_json(newest);
}

static void stash(struct screen *screen, const struct item *item)
{
	json_t *value = item_is_saved(item) ? screen_save_value(screen, item) : NULL;
	json_t *reading = item_is_saved(item) ? screen_save_reading(screen, item) : NULL;

	if (value)
		json_object_set_new(screen->stashed_values, item->name, value);
	if (reading)
		json_object_set_new(screen->stashed_readings, item->name, reading);
}

/* It keeps only what is for the file's items while another layout lacks them. */
static void prune_stash(struct screen *screen, json_t *stashed)
{
	const char *name;
	json_t *saved;
	void *next;

	json_object_foreach_safe(stashed, next, name, saved) {
		if (item_is_saved(layout_find_item(screen->layout, name)) ||
		    !screen_knows_item(screen, name))
			json_object_del(stashed, name);
	}
}

/* Conditions follow a source, whatever the item is called that holds its reading now. */
static json_t *find_by_source(const struct item_state *state)
{
	const char *name;
	json_t *reading;

	json_object_foreach(state->screen->stashed_readings, name, reading) {
		if (reading_is_of_item(reading, state) && json_object_get(reading, "value"))
			return reading;
	}
	return NULL;
}

static void restore_item(struct item_state *state)
{
	const struct item *item = state->item;
	json_t *value = json_object_get(state->screen->stashed_values, item->name);
	json_t *reading = json_object_get(state->screen->stashed_readings, item->name);

	if (item->source.topic && item->condition_count > 0 && !reading_is_of_item(reading, state))
		restore(state, NULL, find_by_source(state));
	else if ((value || reading) && item_is_saved(item))
		restore(state, value, reading);
}

static void restore_stashed(struct screen *screen)
{
	for (size_t i = 0; i < screen->layout->item_count; i++)
		restore_item(&screen->states[i]);
	prune_stash(screen, screen->stashed_values);
	prune_stash(screen, screen->stashed_readings);
}

static void make_states(struct screen *screen)
{
	screen->states = xcalloc(screen->layout->item_count, sizeof(*screen->states));
	for (size_t i = 0; i < screen->layout->item_count; i++) {
		const struct item *item = &screen->layout->items[i];

		screen->states[i] = (struct item_state){
			.screen = screen,
			.item = item,
			.value = item->initial,
			.raw = convert_to_raw(item, &item->initial),
		};
		screen->states[i].reading = reading_new(&screen->states[i]);
	}
	readings_watch_clock(screen);
}

static void release_state(struct item_state *state)
{
	contact_move(state, NULL);
	expectation_free(state);
	reading_free(state->reading);
}

/* A finger's hold stays with an item that keeps its name and type. */
static void carry_over(struct screen *screen, struct item_state *old, bool is_same_base)
{
	const struct item *item = layout_find_item(screen->layout, old->item->name);

	if (item && item->type == old->item->type) {
		contact_move(old, &screen->states[item->index]);
		/* Its value may be in no stash, and other entities are no reason to lose it. */
		if (is_same_base && item->internal && old->was_set && !item_has_reading(item))
			start_with(&screen->states[item->index], &old->value);
	}
	release_state(old);
}

/* A page that gets a PIN, or another one, is left. */
static const struct page *page_to_stay_on(const struct screen *screen)
{
	const struct layout *layout = screen->layout;
	const struct page *same =
		screen->page ? layout_find_page(layout, screen->page->name) : NULL;

	if (same && (!page_has_pin(same) || page_has_same_pin(same, screen->page)))
		return same;
	return layout_home_page(layout);
}

void item_states_adopt_layout(struct screen *screen, const struct layout *layout)
{
	const struct layout *previous = screen->layout;
	size_t old_count = previous ? previous->item_count : 0;
	AUTO_FREE struct item_state *old = screen->states;

	/* First, while the actions that go with a press, and all that they name, are there. */
	screen_end_touches(screen);
	dialog_close(screen);
	for (size_t i = 0; i < old_count; i++)
		stash(screen, old[i].item);
	screen->layout = layout;
	make_states(screen);
	restore_stashed(screen);
	for (size_t i = 0; i < old_count; i++)
		carry_over(screen, &old[i], previous->json == layout->json);
	screen->page = page_to_stay_on(screen);
	if (!screen->view.page || !screen->view.page->is_overlay)
		screen->view.page = screen->page;
	review_adopt_layout(screen, previous);
	screen_prune_saved(screen);
	view_prune_backgrounds(screen);
	screen->revision++;
	screen_emit(screen, &(struct screen_event){ .kind = SCREEN_LAYOUT, .previous = previous });
	captions_refresh_page(screen);
	idle_follow_layout(screen);
	alarm_page_follow(screen);
	screen->view.backlight = -1; /* so that the view is announced whatever it is */
	screen_update_view(screen);
}

void item_states_release(struct screen *screen)
{
	for (size_t i = 0; i < screen->layout->item_count; i++)
		release_state(&screen->states[i]);
	free(screen->states);
}

bool screen_knows_item(const struct screen *screen, const char *name)
{
	return item_is_saved(layout_find_item(screen->layout, name)) ||
	       item_is_saved(layout_find_item(screen->config->layout, name));
}

void screen_restore_values(struct screen *screen, json_t *values, json_t *readings)
{
	json_object_clear(screen->stashed_readings);
	json_object_update(screen->stashed_values, values);
	json_object_update(screen->stashed_readings, readings);
	restore_stashed(screen);
	captions_refresh_page(screen);
}
