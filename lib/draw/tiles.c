#include "draw/tiles.h"

#include <stdio.h>
#include <string.h>

#include "layout/arial.h"
#include "draw/ascii.h"
#include "util/utf8.h"

#pragma GCC diagnostic error "-Wswitch-enum" /* see TYPES_NEVER_DRAWN */

#define DEGREE_SIGN 0xB0
#define ELLIPSIS ".."
#define KNOB_WIDTH 14
#define NO_PICTURE (-1)

/* One more than fits, to tell that it does not. */
struct ascii_line {
	char text[MAX_TILE_TEXT + 2];
};

static struct ascii_line to_ascii(const char *text)
{
	struct ascii_line line = { "" };

	for (size_t length = 0; *text && length <= MAX_TILE_TEXT; length = strlen(line.text)) {
		uint32_t character = utf8_next(&text);
		const char *spelling = ascii_spelling(character);

		if (spelling)
			snprintf(line.text + length, sizeof(line.text) - length, "%s", spelling);
		else if (character == DEGREE_SIGN)
			line.text[length] = TILE_DEGREE;
		else
			line.text[length] = ascii_nearest(character);
	}
	return line;
}

static int width_of(const char *text, int size)
{
	int width = 0;

	for (; *text; text++)
		width += arial_width(*text == TILE_DEGREE ? DEGREE_ROOM : text, 1, size);
	return width;
}

static bool fits(const struct ascii_line *line, int size, int room)
{
	return strlen(line->text) <= MAX_TILE_TEXT && width_of(line->text, size) <= room;
}

/* The module cannot clip, so what is too long is cut, and shows it. */
static void cut_to_fit(struct ascii_line *line, int size, int room)
{
	size_t kept = MIN(strlen(line->text), MAX_TILE_TEXT - strlen(ELLIPSIS) + 1);

	while (!fits(line, size, room) && kept > 0)
		memcpy(line->text + --kept, ELLIPSIS, sizeof(ELLIPSIS));
	if (!fits(line, size, room))
		line->text[0] = '\0';
}

static struct tile *add_plain(struct tiles *out, struct rect area, uint32_t color)
{
	if (rect_is_empty(area))
		return NULL;
	out->at[out->count] = (struct tile){ .area = area, .color = color, .picture = NO_PICTURE };
	return &out->at[out->count++];
}

/* In the appearance's `text_color` on its `background_color`. */
static void add_text(struct tiles *out, struct rect area, const struct appearance *appearance,
		     enum alignment align, const char *text)
{
	struct tile *tile = add_plain(out, area, appearance->background_color);
	struct ascii_line line = to_ascii(text);
	int spare_height = area.height - appearance_line_height(appearance);

	cut_to_fit(&line, appearance->font_size, area.width);
	if (!tile || spare_height < 0 || line.text[0] == '\0')
		return;
	memcpy(tile->text, line.text, MAX_TILE_TEXT);
	tile->text_x = area.x +
		       align_offset(align, area.width - width_of(line.text, appearance->font_size));
	tile->text_y = area.y + spare_height / 2;
	tile->text_color = appearance->text_color;
	tile->font = appearance->font;
	tile->font_size = appearance->font_size;
}

/* The unfilled part of a bar: a quarter of the way from the background to the text's colour. */
static uint32_t track_color(const struct appearance *appearance)
{
	return (appearance->background_color >> 2 & 0x3F3F3F) * 3 +
	       (appearance->text_color >> 2 & 0x3F3F3F);
}

/* Fills above and below a band of `height`, and returns the band. */
static struct rect take_band(struct tiles *out, struct rect area, int height, uint32_t around)
{
	add_plain(out, rect_take_top(&area, (area.height - height) / 2), around);

	struct rect band = rect_take_top(&area, height);

	add_plain(out, area, around);
	return band;
}

/* The same for a shape of `width` and `height`, which is aligned as the item is. */
static struct rect take_place(struct tiles *out, struct rect area, const struct item_look *look,
			      int width, int height)
{
	uint32_t around = look->appearance.background_color;

	add_plain(out, rect_take_left(&area, align_offset(look->align, area.width - width)),
		  around);

	struct rect column = rect_take_left(&area, width);

	add_plain(out, area, around);
	return take_band(out, column, height, around);
}

static void draw_written(struct tiles *out, struct rect area, struct scene *scene,
			 const struct item *item)
{
	struct item_text text = scene_text(scene, item);
	struct ascii_line line = to_ascii(text.text);
	struct appearance appearance = item->look.appearance;
	bool misleads =
		item->type->id == ITEM_NUMBER && !fits(&line, appearance.font_size, area.width);

	appearance.text_color = appearance.color;
	add_text(out, area, &appearance, item->look.align, misleads ? "#" : text.text);
}

static void draw_button(struct tiles *out, struct rect area, const struct item *item, bool lit)
{
	const struct item_look *look = &item->look;
	struct appearance appearance = look->appearance;
	const char *caption = item->name;

	if (item->label)
		caption = look->show_label ? item->label : "";
	appearance.background_color = lit ? look->appearance.text_color : look->appearance.color;
	appearance.text_color = lit ? look->appearance.color : look->appearance.text_color;
	add_text(out, area, &appearance, look->align, caption);
}

static void draw_bar(struct tiles *out, struct rect area, const struct item *item, int raw)
{
	const struct appearance *appearance = &item->look.appearance;

	if (item->look.show_label)
		area = take_band(out, area, area.height / 2, appearance->background_color);
	add_plain(out, rect_take_left(&area, item_fill(item, raw, area.width)), appearance->color);
	add_plain(out, area, track_color(appearance));
}

static void draw_slider(struct tiles *out, struct rect area, const struct item *item, int raw)
{
	const struct appearance *appearance = &item->look.appearance;

	out->travel = rect_inset(area, KNOB_WIDTH / 2, 0);
	area = take_band(out, area, area.height * 2 / 3, appearance->background_color);
	add_plain(out, rect_take_left(&area, item_fill(item, raw, out->travel.width)),
		  appearance->color);
	add_plain(out, rect_take_left(&area, KNOB_WIDTH), appearance->text_color);
	add_plain(out, area, track_color(appearance));
}

static void draw_toggle(struct tiles *out, struct rect area, const struct item_look *look, bool on)
{
	int height = area.height * 2 / 3;
	struct rect right = take_place(out, area, look, 2 * height, height);
	struct rect left = rect_take_left(&right, right.width / 2);

	add_plain(out, left, on ? look->appearance.color : look->appearance.text_color);
	add_plain(out, right, on ? look->appearance.text_color : track_color(&look->appearance));
}

static void draw_lamp(struct tiles *out, struct rect area, const struct item_look *look, bool on)
{
	int side = look->show_label ? area.height * 2 / 3 : area.height;

	add_plain(out, take_place(out, area, look, side, side),
		  on ? look->appearance.color : track_color(&look->appearance));
}

/* Draws the label, if it is shown, and returns the rest of the box. */
static struct rect beside_label(struct tiles *out, struct rect box, const struct item *item)
{
	const struct appearance *appearance = &item->look.appearance;

	if (!item->look.show_label)
		return box;

	struct ascii_line label = to_ascii(item->label);
	int wanted = width_of(label.text, appearance->font_size) + appearance->font_size / 3;

	add_text(out, rect_take_left(&box, label_room(wanted, box.width)), appearance, ALIGN_LEFT,
		 item->label);
	return box;
}

static void draw(struct tiles *out, struct scene *scene, const struct item *item, struct rect box,
		 bool pressed)
{
	uint16_t raw = screen_raw(scene->screen, item);

	*out = (struct tiles){ 0 };
	if (rect_is_empty(box))
		return;
	switch (item->type->id) {
	case ITEM_TEXT:
	case ITEM_NUMBER:
	case ITEM_CLOCK:
		draw_written(out, beside_label(out, box, item), scene, item);
		break;
	case ITEM_PROGRESS:
		draw_bar(out, beside_label(out, box, item), item, raw);
		break;
	case ITEM_SLIDER:
		draw_slider(out, beside_label(out, box, item), item, raw);
		break;
	case ITEM_TOGGLE:
		draw_toggle(out, beside_label(out, box, item), &item->look, raw != 0);
		break;
	case ITEM_INDICATOR:
		draw_lamp(out, beside_label(out, box, item), &item->look, raw != 0);
		break;
	case ITEM_BUTTON:
		draw_button(out, box, item, pressed || raw);
		break;
	case ITEM_PICTURE:
		out->at[out->count++] = (struct tile){ .area = box, .picture = raw };
		break;
	case ITEM_BATTERY:
	case ITEM_GRAPH:
	case TYPES_NEVER_DRAWN:
		break;
	}
}

bool tile_equal(const struct tile *a, const struct tile *b)
{
	return rect_equal(a->area, b->area) && a->color == b->color && a->picture == b->picture &&
	       strcmp(a->text, b->text) == 0 && a->text_x == b->text_x && a->text_y == b->text_y &&
	       a->text_color == b->text_color && a->font == b->font && a->font_size == b->font_size;
}

bool tile_is_plain(const struct tile *tile)
{
	return tile->picture == NO_PICTURE && tile->text[0] == '\0';
}

static uint32_t halfway(uint32_t from, uint32_t to)
{
	return (from >> 1 & 0x7F7F7F) + (to >> 1 & 0x7F7F7F);
}

void tiles_draw(struct tiles *out, struct scene *scene, const struct item *item, struct rect box,
		bool pressed)
{
	if (screen_is_enabled(scene->screen, item)) {
		draw(out, scene, item, box, pressed);
		return;
	}

	struct item faded = *item;
	struct appearance *appearance = &faded.look.appearance;

	appearance->color = halfway(appearance->color, appearance->background_color);
	appearance->text_color = halfway(appearance->text_color, appearance->background_color);
	draw(out, scene, &faded, box, false);
}
