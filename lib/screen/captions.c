/* Keeps the texts that show other items up to date. Only the present page's can be seen. */
#include <string.h>

#include "layout/caption.h"
#include "screen/internal.h"

/* What may be said of an item, or NULL. A bar stops at its limits, but the number goes on. */
static const struct value *value_to_write(const struct item_state *state)
{
	const struct item *item = state->item;
	const struct reading *reading = state->reading;

	if (question_proposed(state))
		return question_proposed(state);
	if (item->type->id == ITEM_TEXT)
		return *state->value.text || state->was_set || item->has_initial ? &state->value
										 : NULL;
	if (expectation_fallback(state))
		return &state->value;
	if (reading && reading_is_known(reading))
		return reading->shown.kind == VALUE_NONE ||
				       value_equal(&state->value, &reading->shown)
			       ? &reading->last
			       : &state->value;
	if (item_has_reading(item))
		return item->has_initial && !reading_is_decided(reading) ? &state->value : NULL;
	return item_state_has_value(state) ? &state->value : NULL;
}

static void add_values(const struct screen *screen, const struct item *caption, struct buffer *out)
{
	AUTO_BUFFER text = { 0 };
	bool knows_any = false;

	for (size_t i = 0; i < caption->shown_count; i++) {
		const struct shown_value *shown = &caption->shows[i];
		const struct value *value = value_to_write(&screen->states[shown->item->index]);

		if (!screen_is_drawn(screen, shown->item) &&
		    shown->item->visible != caption->visible)
			continue;
		buffer_clear(&text);
		if (value)
			caption_add_value(shown, value, &text);
		else
			buffer_add_text(&text, DEFAULT_PLACEHOLDER);
		knows_any |= strcmp(buffer_text(&text), DEFAULT_PLACEHOLDER) != 0;
		buffer_add_text(out, out->length > 0 && text.length > 0 ? VALUE_GAP : "");
		buffer_add_text(out, buffer_text(&text));
	}
	/* Saying so once is enough, if no value needs its place kept. */
	if (!knows_any && out->length > 0) {
		buffer_clear(out);
		buffer_add_text(out, DEFAULT_PLACEHOLDER);
	}
}

static void refresh(struct screen *screen, const struct item *caption)
{
	struct canvas canvas = display_config_canvas(screen->config);
	AUTO_BUFFER values = { 0 };

	add_values(screen, caption, &values);

	struct value text = caption_compose(&canvas, caption, caption->label ? caption->label : "",
					    ": ", buffer_text(&values));

	item_state_store(&screen->states[caption->index], &text);
}

static bool shows(const struct item *caption, const struct item *item)
{
	for (size_t i = 0; i < caption->shown_count; i++) {
		if (caption->shows[i].item == item)
			return true;
	}
	return false;
}

void captions_follow(struct screen *screen, const struct item *item)
{
	for (size_t i = 0; item->is_shown && i < screen->page->item_count; i++) {
		if (shows(&screen->page->items[i], item))
			refresh(screen, &screen->page->items[i]);
	}
}

void captions_refresh_page(struct screen *screen)
{
	for (size_t i = 0; screen->page && i < screen->page->item_count; i++) {
		if (screen->page->items[i].shows)
			refresh(screen, &screen->page->items[i]);
	}
}
