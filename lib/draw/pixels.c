#include "draw/pixels.h"

#include "util/utf8.h"

#pragma GCC diagnostic error "-Wswitch-enum" /* see TYPES_NEVER_DRAWN */

static const struct typeface typefaces[] = {
	[SIZE_SMALL] = { &font_5x8, 1 },
	[SIZE_MEDIUM] = { &font_7x14, 1 },
	[SIZE_LARGE] = { &font_10x20, 1 },
	[SIZE_HUGE] = { &font_7x14, 2 },
};

static int advance_of(struct typeface face)
{
	return face.font->width * face.scale;
}

/* Like a letter, a shape leaves its top row and right column for spacing and the screen saver. */
static struct rect shape_area(struct rect area)
{
	if (area.height > 2)
		rect_take_top(&area, 1);
	area.width--;
	return area;
}

static struct rect narrow_to(struct rect area, const struct item *item, int width)
{
	rect_take_left(&area, align_offset(item->look.align, area.width - width));
	return rect_take_left(&area, width);
}

static void draw_bar(struct bitmap *out, struct rect area, const struct item *item, int raw)
{
	if (area.height >= 5) {
		bitmap_frame(out, area);
		area = rect_inset(area, 2, 2);
	}
	area.width = item_fill(item, raw, area.width);
	bitmap_fill(out, area, true);
}

static void draw_battery(struct bitmap *out, struct rect area, const struct item *item, int raw)
{
	if (item->look.width == 0 || item->look.show_label)
		area = narrow_to(area, item, 2 * area.height + 2);

	struct rect body = rect_take_left(&area, area.width - MAX(area.height / 6, 1));

	draw_bar(out, body, item, raw);
	bitmap_fill(out, rect_inset(area, 0, area.height / 3), true);
}

static void draw_lamp(struct bitmap *out, struct rect area, const struct item *item, bool on)
{
	bitmap_circle(out, narrow_to(area, item, area.height), on);
}

/* One sample to a column, the newest on the right. */
static void draw_graph(struct bitmap *out, struct rect area, const struct item *item,
		       const uint16_t *samples, int count)
{
	int newer = item_fill(item, samples[0], area.height - 1);

	for (int age = 0; age < MIN(count, area.width); age++) {
		int level = item_fill(item, samples[age], area.height - 1);
		int top = MAX(level, newer - 1);
		int bottom = MIN(level, newer + 1);

		bitmap_fill(out,
			    (struct rect){ rect_right(area) - 1 - age, rect_bottom(area) - 1 - top,
					   1, top - bottom + 1 },
			    true);
		newer = level;
	}
}

static void draw_label(struct bitmap *out, struct rect *area, const struct item *item)
{
	struct typeface face = typefaces[item->look.size];
	int width = ((int)utf8_length(item->label) + 1) * advance_of(face);

	bitmap_text(out, rect_take_left(area, label_room(width, area->width)), 0, face,
		    item->label);
}

static void draw_text(struct bitmap *out, struct rect area, struct scene *scene,
		      const struct item *item, struct marquee *marquee)
{
	struct typeface face = typefaces[item->look.size];
	struct item_text text = scene_text(scene, item);
	int offset = marquee_place(marquee, scene, item, &text, advance_of(face), area.width);

	bitmap_text(out, area, offset, face, text.text);
}

static void draw_value(struct bitmap *out, struct rect area, struct scene *scene,
		       const struct item *item, struct marquee *marquee, const struct graph *graph)
{
	uint16_t raw = screen_raw(scene->screen, item);
	struct rect shape = shape_area(area);

	if (rect_is_empty(shape) && !item_type_is_written(item->type))
		return;
	switch (item->type->id) {
	case ITEM_TEXT:
	case ITEM_NUMBER:
	case ITEM_CLOCK:
		draw_text(out, area, scene, item, marquee);
		break;
	case ITEM_PROGRESS:
		draw_bar(out, shape, item, raw);
		break;
	case ITEM_BATTERY:
		draw_battery(out, shape, item, raw);
		break;
	case ITEM_INDICATOR:
		draw_lamp(out, shape, item, raw != 0);
		break;
	case ITEM_GRAPH:
		draw_graph(out, shape, item, graph ? graph->samples : &raw,
			   graph ? graph->count : 1);
		break;
	case ITEM_BUTTON:
	case ITEM_TOGGLE:
	case ITEM_SLIDER:
	case ITEM_PICTURE:
	case TYPES_NEVER_DRAWN:
		break;
	}
}

void pixels_draw(struct bitmap *out, struct scene *scene, struct marquee marquees[MAX_SLOTS],
		 const struct history *history)
{
	*out = (struct bitmap){ 0 };
	for (size_t i = 0; i < scene_item_count(scene); i++) {
		const struct item *item = &scene->view.page->items[i];
		struct rect box = scene_box(scene, item, 0);
		struct rect area = box;

		if (rect_is_empty(box))
			continue;
		bitmap_fill(out, box, false);
		if (item->look.show_label)
			draw_label(out, &area, item);
		draw_value(out, area, scene, item, &marquees[i], history_find(history, item));
		if (item->look.invert)
			bitmap_invert(out, box);
	}
}
