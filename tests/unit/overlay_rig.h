/* For the tests of the pages that the daemon lays out: any Smart Display, and its items' boxes. */
#pragma once

#include "drivers/registry.h"
#include "layout/rect.h"
#include "screen/overlay.h"
#include "tests/unit/rig.h"

static const char *const smart_models[] = { "oled-3.55", "tft-3.5", "tft-4.3",
					    "tft-5",	 "tft-7",   "tft-10.1" };

/* `more` are keys of the display, each after a comma. */
static inline struct config *config_of(const char *model, const char *more)
{
	AUTO_FREE char *text =
		xasprintf("{'displays': {'hall': {'model': '%s', 'can': {'interface': 'can0'}%s}}}",
			  model, more);
	AUTO_FREE char *json = rig_quote(text);
	struct error error;
	struct config *config = config_parse(&builtin_registry, json, strlen(json), &error);

	if (!config)
		fail_msg("%s", error.text);
	return config;
}

static inline struct style style_of(const struct display_config *config, const struct item *item)
{
	return style_get(&config->styles, item->type, item->style);
}

/* What the item covers: of a text or a number, only the characters. Fails if its box clips them. */
static inline struct rect drawn_box(const struct display_config *config, const struct item *item)
{
	struct style style = style_of(config, item);
	struct rect box = { item->x, item->y, style.width, style.height };

	if (item->type->id != ITEM_TEXT && item->type->id != ITEM_NUMBER)
		return box;

	struct value_text printed = value_print(overlay_value(item));

	box.width = style_text_width(&config->styles, &style, printed.text);
	if (style.width && box.width > style.width)
		fail_msg("%s: \"%s\" is too wide for its box", config->model->name, printed.text);
	if (style.width && style.align != ALIGN_LEFT)
		box.x += (style.width - box.width) / (style.align == ALIGN_CENTER ? 2 : 1);
	return box;
}

/* Within ten slots, apart, and on the screen as far as each item's size allows. */
static inline void assert_well_laid_out(const struct display_config *config,
					const struct page *page)
{
	assert_in_range(page->item_count, 1, MIN(config->slots, 10));
	for (size_t i = 0; i < page->item_count; i++) {
		const struct item *item = &page->items[i];
		struct rect box = drawn_box(config, item);

		if (box.x < 0 || rect_right(box) > MAX(config->width, box.width) || box.y < 0 ||
		    rect_bottom(box) > MAX(config->height, box.height))
			fail_msg("%s: %s %d runs off the screen", config->model->name,
				 item->type->name, item->style);
		for (const struct item *other = page->items; other < item; other++) {
			if (rect_overlaps(box, drawn_box(config, other)))
				fail_msg("%s: %s %d overlaps %s %d", config->model->name,
					 item->type->name, item->style, other->type->name,
					 other->style);
		}
	}
}
