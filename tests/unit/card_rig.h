/* For the tests of cards: any model, read and touched by what its screen says. */
#pragma once

#include "layout/geometry.h"
#include "screen/panel.h"
#include "tests/unit/rig.h"

#define SMART(model) "'model': '" model "', 'can': {'interface': 'can0'}, "
#define SMALL_TFT SMART("tft-4.3")
#define WF57M "'model': 'wf57m', 'uart': {'device': '/d'}, "
#define PIXEL_OLED "'model': 'wep012832a', 'i2c': {'device': '/d'}, "
#define CELL_OLED "'model': 'weh001602h', 'i2c': {'device': '/d'}, "
#define CARDS(list) "'pages': [{'name': 'home', 'cards': [" list "]}]"

static const char *const every_model[] = {
	SMART("oled-3.55"), SMART("tft-3.5"),  SMALL_TFT, SMART("tft-5"),
	SMART("tft-7"),	    SMART("tft-10.1"), WF57M,	  PIXEL_OLED,
	CELL_OLED,
};

/* What an item says, or NULL. */
static inline const char *words_of(const struct rig *rig, const struct item *item)
{
	if (item->look.hidden)
		return NULL;
	if (item->type->id == ITEM_BUTTON)
		return item->look.show_label ? item->label : NULL;
	return item->type->id == ITEM_TEXT ? screen_value(rig->screen, item)->text : NULL;
}

/* All that the view says, with a | after each text. Valid until the next call. */
static inline const char *view_words(const struct rig *rig)
{
	static struct buffer all;
	const struct page *page = screen_view(rig->screen).page;

	buffer_clear(&all);
	for (size_t i = 0; page && i < page->item_count; i++) {
		const char *words = words_of(rig, &page->items[i]);

		if (words && *words)
			buffer_printf(&all, "%s|", words);
	}
	return buffer_text(&all);
}

/* The first button in the view with that word, or NULL. A Smart Display's is in the next slot. */
static inline const struct item *find_button(const struct rig *rig, const char *word)
{
	const struct page *page = screen_view(rig->screen).page;
	bool has_own_label = !screen_config(rig->screen)->model->styles;

	for (size_t i = 0; i + !has_own_label < page->item_count; i++) {
		const char *words = words_of(rig, &page->items[i + !has_own_label]);

		if (page->items[i].type->id == ITEM_BUTTON && words && strcmp(words, word) == 0)
			return &page->items[i];
	}
	return NULL;
}

static inline void tap_item(struct rig *rig, const struct item *button)
{
	AUTO_FREE char *name = xstrdup(button->name);

	screen_report_touch(rig->screen, name, 1);
	rig_wait(rig, MSEC(50));
	screen_report_touch(rig->screen, name, 0);
	rig_wait(rig, MSEC(150));
}

/* Taps the buttons with these words, which have spaces between them. */
static inline void tap_words(struct rig *rig, const char *words)
{
	AUTO_FREE char *copy = xstrdup(words);
	char *rest = copy;

	for (const char *word; (word = strsep(&rest, " "));) {
		const struct item *button = find_button(rig, word);

		if (button)
			tap_item(rig, button);
		else
			fail_msg("there is no button \"%s\" on \"%s\"", word, view_words(rig));
	}
}

/* On the screen, whole, apart, and each in a slot of its own. */
static inline void assert_tidy(const struct display_config *config, const struct page *page,
			       int slots)
{
	struct canvas canvas = display_config_canvas(config);
	uint64_t taken = 0;

	for (const struct item *item = page->items; item < page->items + page->item_count; item++) {
		struct extent extent = item_extent(&canvas, item);

		if (item->slot == NO_SLOT)
			continue;
		assert_in_range(item->slot, 0, slots - 1);
		assert_false(taken >> item->slot & 1);
		taken |= UINT64_C(1) << item->slot;
		if (extent.box.x < 0 || extent.box.y < 0 ||
		    extent_leaves_screen(&canvas, &extent) || extent_cuts_text(&extent))
			fail_msg("%s: %s does not fit", config->model->name, item->name);
		for (const struct item *other = page->items; other < item; other++) {
			struct extent earlier = item_extent(&canvas, other);

			if (extents_collide(&canvas, &earlier, &extent))
				fail_msg("%s: %s overlaps %s", config->model->name, item->name,
					 other->name);
		}
	}
}
