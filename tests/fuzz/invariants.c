#include "tests/fuzz/invariants.h"

#include <math.h>

#include "layout/pins.h"
#include "screen/alarms.h"
#include "screen/overlay.h"
#include "screen/panel.h"
#include "state/persist.h"

/* Values are kept to 15 digits, which can put one just past a limit that has more. */
#define ROUNDING 1e-14

void require_sound_value(const struct item *item, const struct value *value)
{
	static const enum value_kind kinds[] = {
		[HOLDS_NOTHING] = VALUE_NONE,  [HOLDS_BOOLEAN] = VALUE_BOOLEAN,
		[HOLDS_SCALED] = VALUE_NUMBER, [HOLDS_WHOLE] = VALUE_NUMBER,
		[HOLDS_TEXT] = VALUE_TEXT,
	};

	REQUIRE(value->kind == kinds[item->type->holds]);
	if (value->kind == VALUE_TEXT) {
		require_printable(value->text);
		REQUIRE(utf8_length(value->text) <= (size_t)item->text_length);
	} else if (value->kind == VALUE_NUMBER) {
		REQUIRE(value->number >= item->min - fabs(item->min) * ROUNDING);
		REQUIRE(value->number <= item->max + fabs(item->max) * ROUNDING);
		REQUIRE(item->type->holds != HOLDS_WHOLE || value->number == floor(value->number));
	}
}

static void require_name(const char *name)
{
	REQUIRE(*name && strlen(name) <= MAX_NAME_LENGTH);
	REQUIRE(strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_") == strlen(name));
}

static void require_sound_item(const struct layout *layout, const struct item *item)
{
	require_name(item->name);
	REQUIRE(layout_find_item(layout, item->name) == item);
	REQUIRE(&layout->items[item->index] == item);
	REQUIRE(item->min < item->max && item->raw_min < item->raw_max);
	require_printable(item->label ? item->label : "");
	require_sound_value(item, &item->initial);
	REQUIRE(!item->source.topic || (*item->source.topic && !strpbrk(item->source.topic, "+#")));
}

static void require_no_pin(json_t *written)
{
	json_auto_t *described = written ? pins_hide(written) : NULL;
	const json_t *pages = json_object_get(described, "pages");

	for (size_t i = 0; i < json_array_size(pages); i++) {
		const json_t *pin = json_object_get(json_array_get(pages, i), "pin");

		REQUIRE(!json_is_string(pin) && !json_is_number(pin));
	}
}

static void require_sound_rules(const struct layout *layout)
{
	REQUIRE(layout->rule_count <= MAX_RULES && layout->alarm_count <= MAX_ALARMS);
	for (size_t i = 0; i < layout->alarm_count; i++) {
		const struct alarm *alarm = &layout->alarms[i];

		require_name(alarm->name);
		require_printable(alarm->text);
		REQUIRE(layout_find_alarm(layout, alarm->name) == alarm && alarm->when);
	}
	for (size_t i = 0; i < layout->condition_count; i++) {
		const struct condition *condition = layout->conditions[i];

		REQUIRE(condition->part_count <= MAX_CONDITION_PARTS);
		REQUIRE(condition->parts->size == condition->part_count);
	}
}

void require_sound_layout(const struct display_config *config, const struct layout *layout)
{
	REQUIRE(layout->page_count <= MAX_PAGES && layout->item_count <= MAX_ITEMS);
	require_no_pin(layout->json);
	require_no_pin(layout->expanded);
	require_sound_rules(layout);
	for (size_t i = 0; i < layout->page_count; i++) {
		const struct page *page = &layout->pages[i];
		bool taken[MAX_SLOTS] = { false };

		require_name(page->name);
		REQUIRE(layout_find_page(layout, page->name) == page);
		for (size_t j = 0; j < page->item_count; j++) {
			const struct item *item = &page->items[j];

			require_sound_item(layout, item);
			REQUIRE(item->page == page);
			if (item->slot == NO_SLOT)
				continue;
			REQUIRE(item->slot >= 0 && item->slot < config->slots);
			REQUIRE(!taken[item->slot]);
			taken[item->slot] = true;
		}
	}
}

static void require_sound_reading(const struct value *reading)
{
	REQUIRE(reading->kind != VALUE_NUMBER || isfinite(reading->number));
	if (reading->kind == VALUE_TEXT)
		require_printable(reading->text);
}

static bool has_line_starting(const struct page *page, const char *word)
{
	for (size_t i = 0; i < page->item_count; i++) {
		const struct value *value = overlay_value(&page->items[i]);

		if (value->kind == VALUE_TEXT && strncmp(value->text, word, strlen(word)) == 0)
			return true;
	}
	return false;
}

/* Nothing hides or dims an alarm that nobody has acknowledged. */
static void require_alarms_shown(const struct screen *screen)
{
	const struct layout *layout = screen_layout(screen);
	struct screen_view view = screen_view(screen);

	for (size_t i = 0; i < layout->alarm_count; i++) {
		enum alarm_state state = screen_alarm_state(screen, &layout->alarms[i]);

		if (state != ALARM_ACTIVE && state != ALARM_RETURNED)
			continue;
		REQUIRE(view.page && view.page->is_overlay);
		REQUIRE(view.backlight > 0 && view.backlight >= screen_backlight(screen));
		REQUIRE(has_line_starting(view.page, "Alarm") ||
			has_line_starting(view.page, "Ended") ||
			(layout->alarms[i].priority == PRIORITY_WARNING &&
			 has_line_starting(view.page, "Warning")));
	}
}

void require_sound_screen(const struct screen *screen)
{
	const struct layout *layout = screen_layout(screen);
	const struct page *page = screen_page(screen);

	REQUIRE(page ? layout_find_page(layout, page->name) == page : layout->page_count == 0);
	REQUIRE(screen_backlight(screen) >= 0 && screen_backlight(screen) <= 100);
	REQUIRE(screen_background(screen) >= -1);
	REQUIRE(screen_background(screen) <=
		model_highest_background(screen_config(screen)->model));
	require_alarms_shown(screen);
	for (size_t i = 0; i < layout->item_count; i++) {
		const struct item *item = &layout->items[i];
		int raw = screen_raw(screen, item);

		require_sound_value(item, screen_value(screen, item));
		REQUIRE(raw >= item->raw_min && raw <= item->raw_max);
		if (item_has_reading(item))
			require_sound_reading(screen_reading(screen, item));
	}
}

static void require_same_screen(const struct screen *a, const struct screen *b)
{
	const struct layout *layout = screen_layout(a);

	REQUIRE(layout->item_count == screen_layout(b)->item_count);
	REQUIRE(layout->page_count == screen_layout(b)->page_count);
	REQUIRE(screen_backlight(a) == screen_backlight(b));
	REQUIRE(!page_has_pin(screen_page(b)));
	/* A turn that the timer makes is not saved. */
	if (!display_turn_after(screen_config(a), layout) && !page_has_pin(screen_page(a))) {
		REQUIRE(!screen_page(a) || strcmp(screen_page(a)->name, screen_page(b)->name) == 0);
		REQUIRE(screen_background(a) == screen_background(b));
	}
	for (size_t i = 0; i < layout->item_count; i++) {
		/* Nothing is saved of these. */
		if (!item_is_saved(&layout->items[i]))
			continue;

		struct value_text before = value_print(screen_value(a, &layout->items[i]));
		struct value_text after = value_print(screen_value(b, &screen_layout(b)->items[i]));

		REQUIRE(strcmp(before.text, after.text) == 0);
		REQUIRE(!item_has_reading(&layout->items[i]) ||
			value_equal(screen_reading(a, &layout->items[i]),
				    screen_reading(b, &screen_layout(b)->items[i])));
	}
}

static void require_same_alarms(const struct screen *a, const struct screen *b)
{
	const struct layout *layout = screen_layout(a);

	REQUIRE(layout->alarm_count == screen_layout(b)->alarm_count);
	for (size_t i = 0; i < layout->alarm_count; i++)
		REQUIRE(screen_alarm_state(a, &layout->alarms[i]) ==
			screen_alarm_state(b, &screen_layout(b)->alarms[i]));
}

/* A rule saves what it was each time that it runs. */
static void require_no_rule(struct screen_observer *observer UNUSED,
			    const struct screen_event *event)
{
	REQUIRE(event->kind != SCREEN_PUBLISH);
	REQUIRE(event->kind != SCREEN_SAVE || strcmp(event->section, "rules") != 0);
}

struct state *require_loadable(const struct buffer *journal)
{
	struct state *state = state_new();
	struct error error;

	REQUIRE(state_load_journal(state, buffer_text(journal), journal->length, &error) ==
		STATE_LOADED);
	return state;
}

void require_restorable(const struct screen *screen, const struct buffer *journal,
			const struct fake_clock *now)
{
	struct screen_observer observer = { .notify = require_no_rule };
	struct state *state = require_loadable(journal);
	struct fake_clock clock;

	fake_clock_init(&clock);
	clock.now = now->now;
	clock.local_at_zero = now->local_at_zero;

	struct screen *restored = screen_new(screen_config(screen), &clock.timers);

	persist_free(persist_new(state, restored));
	require_same_screen(screen, restored);
	require_same_alarms(screen, restored);
	screen_observe(restored, &observer);
	fake_clock_advance(&clock, 0);
	require_same_alarms(screen, restored);
	require_alarms_shown(restored);
	screen_free(restored);
	state_free(state);
	timers_release(&clock.timers);
}
