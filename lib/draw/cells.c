#include "draw/cells.h"

#include <string.h>

#include "util/utf8.h"

#pragma GCC diagnostic error "-Wswitch-enum" /* see TYPES_NEVER_DRAWN */

static void write_text(struct cells *out, struct rect area, int offset, const char *text)
{
	for (int x = offset; *text && x < area.width; x++) {
		uint32_t character = utf8_next(&text);

		if (x >= 0)
			out->at[area.y][area.x + x] = character;
	}
}

static void blank(struct cells *out, struct rect area)
{
	for (int y = area.y; y < rect_bottom(area); y++) {
		for (int x = area.x; x < rect_right(area); x++)
			out->at[y][x] = ' ';
	}
}

static void draw_bar(struct cells *out, struct rect area, int dots)
{
	for (int x = area.x; dots > 0; x++, dots -= CELL_WIDTH)
		out->at[area.y][x] = dots >= CELL_WIDTH ? CELL_FULL : CELL_BAR + (uint32_t)dots;
}

static void draw_text(struct cells *out, struct rect area, struct scene *scene,
		      const struct item *item, struct marquee *marquee)
{
	struct item_text text = scene_text(scene, item);
	int offset = marquee_place(marquee, scene, item, &text, 1, area.width);

	write_text(out, area, offset, text.text);
}

static void draw_lamp(struct cells *out, struct rect area, const struct item *item, bool on)
{
	out->at[area.y][area.x + align_offset(item->look.align, area.width - 1)] =
		on ? CELL_LAMP_ON : CELL_LAMP_OFF;
}

static void draw_value(struct cells *out, struct rect area, struct scene *scene,
		       const struct item *item, struct marquee *marquee)
{
	uint16_t raw = screen_raw(scene->screen, item);

	switch (item->type->id) {
	case ITEM_TEXT:
	case ITEM_NUMBER:
	case ITEM_CLOCK:
		draw_text(out, area, scene, item, marquee);
		break;
	case ITEM_PROGRESS:
		draw_bar(out, area, item_fill(item, raw, area.width * CELL_WIDTH));
		break;
	case ITEM_INDICATOR:
		draw_lamp(out, area, item, raw != 0);
		break;
	case ITEM_BUTTON:
	case ITEM_TOGGLE:
	case ITEM_SLIDER:
	case ITEM_BATTERY:
	case ITEM_GRAPH:
	case ITEM_PICTURE:
	case TYPES_NEVER_DRAWN:
		break;
	}
}

static void draw_label(struct cells *out, struct rect *area, const struct item *item)
{
	int wanted = (int)utf8_length(item->label) + 1;

	write_text(out, rect_take_left(area, label_room(wanted, area->width)), 0, item->label);
}

void cells_draw(struct cells *out, struct scene *scene, struct marquee marquees[MAX_SLOTS])
{
	blank(out, (struct rect){ 0, 0, CELL_COLUMNS, CELL_ROWS });
	for (size_t i = 0; i < scene_item_count(scene); i++) {
		const struct item *item = &scene->view.page->items[i];
		struct rect area = scene_box(scene, item, 0);

		if (rect_is_empty(area))
			continue;
		blank(out, area);
		if (item->look.show_label)
			draw_label(out, &area, item);
		draw_value(out, area, scene, item, &marquees[i]);
	}
}

void cells_shift(struct cells *cells, int width)
{
	for (int y = 0; y < CELL_ROWS; y++) {
		uint32_t *row = cells->at[y];
		int spare = width - 1;

		while (spare > 0 &&
		       (row[spare] != ' ' || (spare < width - 1 && row[spare - 1] != ' ')))
			spare--;
		if (spare == 0)
			continue;
		memmove(row + 1, row, (size_t)spare * sizeof(*row));
		row[0] = ' ';
	}
}
