/* How the items on a Smart Display's screen look, by the table of styles and the rules of --check.
 */
#include "tools/sim/smart.h"

#include "layout/geometry.h"
#include "util/utf8.h"

/* Stands for a widget whose number is not known. */
static const struct item_type unknown_type = { .id = ITEM_PICTURE, .highest = 1 };

struct measured_screen {
	struct canvas canvas;
	struct page page;
	struct item items[SIM_MAX_SLOTS];
	struct extent extents[SIM_MAX_SLOTS]; /* by slot; `item` is NULL for an empty one */
};

/* Measures the slot as an item that can only ever say what the slot says now. */
static void measure_slot(struct measured_screen *measured, const struct sim_slot *slot, int number)
{
	const struct item_type *type = item_type_by_widget(slot->item.type);
	struct item *item = &measured->items[number];
	struct extent *extent = &measured->extents[number];

	*item = (struct item){
		.type = type ? type : &unknown_type,
		.page = &measured->page,
		.slot = number,
		.x = slot->item.x,
		.y = slot->item.y,
		.style = slot->item.style,
		.max = slot->item.value,
	};
	utf8_copy_printable(item->initial.text, sizeof(item->initial.text), slot->text);
	*extent = item_extent(&measured->canvas, item);
	if (item->type->id == ITEM_TEXT && !slot->text[0])
		extent->box.width = extent->text_width = 0;
}

static json_t *font_to_json(const struct measured_screen *measured, const struct extent *extent,
			    const struct style *style)
{
	const struct style_table *table = measured->canvas.styles;
	int width = extent->item->type->id == ITEM_CLOCK ? style_text_width(table, style, "00:00")
							 : extent->text_width;

	/* The fonts that are wider than Arial are bold ones. */
	return json_pack("{si so sb si}", "size", style->size, "color",
			 style->color == NO_COLOR
				 ? json_null()
				 : json_sprintf("#%06x", (unsigned int)style->color),
			 "bold", table->font_width > 100, "width", width);
}

static json_t *overlaps_to_json(const struct measured_screen *measured, const struct extent *extent)
{
	json_t *slots = json_array();

	for (int slot = 0; slot < SIM_MAX_SLOTS; slot++) {
		const struct extent *other = &measured->extents[slot];

		if (other->item && other != extent &&
		    extents_collide(&measured->canvas, extent, other))
			json_array_append_new(slots, json_integer(slot));
	}
	return slots;
}

static json_t *look_to_json(const struct measured_screen *measured, const struct extent *extent)
{
	static const char *const origins[] = {
		[STYLE_ESTIMATED] = "estimated",
		[STYLE_KNOWN] = "known",
		[STYLE_CONFIGURED] = "configured",
	};
	const struct item *item = extent->item;
	struct style style = style_get(measured->canvas.styles, item->type, item->style);
	struct rect box = extent->box;
	bool has_range = style.low != style.high;
	json_t *look = json_pack("{ss si si s[iiii] s[ii]}", "origin", origins[style.origin],
				 "width", style.width ? style.width : box.width, "height",
				 style.height, "covers", box.x, box.y, box.width, box.height,
				 "range", style.low, has_range ? style.high : item->type->highest);

	if (item_type_is_written(item->type))
		json_object_set_new(look, "font", font_to_json(measured, extent, &style));
	json_object_update_new(look, json_pack("{so sb sb}", "overlaps",
					       overlaps_to_json(measured, extent), "off_screen",
					       extent_leaves_screen(&measured->canvas, extent),
					       "cut", extent_cuts_text(extent)));
	return look;
}

void smart_add_looks(const struct sim_panel *panel, json_t *items)
{
	const struct sim_screen *screen = sim_display_screen(panel->state);
	AUTO_FREE struct measured_screen *measured = xcalloc(1, sizeof(*measured));
	size_t count = 0;

	measured->canvas = (struct canvas){ panel->width, panel->height, &panel->styles };
	measured->page.stored = -1;
	for (int slot = 0; slot < SIM_MAX_SLOTS; slot++) {
		if (screen->slots[slot].item.type != WIDGET_NONE)
			measure_slot(measured, &screen->slots[slot], slot);
	}
	for (int slot = 0; slot < SIM_MAX_SLOTS; slot++) {
		if (measured->extents[slot].item)
			json_object_set_new(json_array_get(items, count++), "look",
					    look_to_json(measured, &measured->extents[slot]));
	}
}
