#include "layout/geometry.h"

#include <stdio.h>

#include "layout/convert.h"
#include "util/utf8.h"

/* Stands for the reading that a format will be given. */
#define LIKELY_NUMBER 100
/* Stands for a text of which nothing is known before it is set. */
#define SHORTEST_TEXT "00"

bool item_has_place(const struct item *item)
{
	return item->page->stored < 0 && !item->look.hidden;
}

int item_drawn_width(const struct item *item, int screen_width)
{
	int end = screen_width;

	if (item->look.width)
		return item->look.width;
	for (size_t i = 0; i < item->page->item_count; i++) {
		const struct item *other = &item->page->items[i];

		if (!other->look.hidden && other->x > item->x &&
		    other->y < item->y + item->look.height &&
		    item->y < other->y + other->look.height)
			end = MIN(end, other->x);
	}
	return end - item->x;
}

int item_text_width(const struct canvas *canvas, const struct item *item, const char *text)
{
	if (canvas->styles) {
		struct style style = style_get(canvas->styles, item->type, item->style);

		return style_text_width(canvas->styles, &style, text);
	}
	if (item->look.character_width)
		return (int)utf8_length(text) * item->look.character_width;
	return style_text_width(&(struct style_table){ .font_width = 100 },
				&(struct style){ .size = item->look.appearance.font_size }, text);
}

static void consider_text(const struct canvas *canvas, struct extent *extent, const char *text)
{
	int width = item_text_width(canvas, extent->item, text);

	if (width <= extent->text_width)
		return;
	extent->text_width = width;
	utf8_copy_printable(extent->text.text, sizeof(extent->text.text), text);
}

static void consider_input(const struct canvas *canvas, struct extent *extent, const json_t *input)
{
	struct value value = convert_nothing(extent->item);
	struct error unused;

	convert_input(extent->item, input, &value, &unused);
	consider_text(canvas, extent, value.text);
}

static void consider_values(const struct canvas *canvas, struct extent *extent)
{
	const struct item *item = extent->item;
	json_auto_t *number = json_integer(LIKELY_NUMBER);
	struct value placeholder;
	const char *word;
	json_t *meaning;

	consider_text(canvas, extent, item->initial.text);
	if (item_has_reading(item) && convert_placeholder(item, &placeholder))
		consider_text(canvas, extent, placeholder.text);
	json_object_foreach(item->source.mapping.map, word, meaning)
		consider_input(canvas, extent, meaning);
	if (item->format)
		consider_input(canvas, extent, number);
	if (extent->text_width == 0 || item->source.topic)
		consider_text(canvas, extent, SHORTEST_TEXT);
}

static void consider_highest_number(const struct canvas *canvas, struct extent *extent)
{
	const struct item *item = extent->item;
	/* A Smart Display shows the digits alone. */
	const char *unit = canvas->styles ? NULL : item->unit;
	AUTO_FREE char *text = xasprintf("%.0f%s%s", item->max, unit ? " " : "", unit ? unit : "");

	consider_text(canvas, extent, text);
}

static const char *widest_time(const struct canvas *canvas, const struct item *clock)
{
	static const char *const times[CLOCK_STYLE_COUNT] = {
		[CLOCK_MINUTES] = "00:00",
		[CLOCK_SECONDS] = "00:00:00",
		[CLOCK_TWELVE_HOURS] = "12:00 AM",
		[CLOCK_DATE] = "2000-00-00",
	};

	return times[!canvas->styles && clock->style < CLOCK_STYLE_COUNT ? clock->style : 0];
}

static void find_widest_text(const struct canvas *canvas, struct extent *extent)
{
	enum item_type_id id = extent->item->type->id;

	/* A caption is shortened to fit its width. */
	if (extent->item->shows && extent->item->look.width)
		extent->text_width = extent->item->look.width;
	else if (id == ITEM_TEXT)
		consider_values(canvas, extent);
	else if (id == ITEM_NUMBER)
		consider_highest_number(canvas, extent);
	else if (id == ITEM_CLOCK)
		consider_text(canvas, extent, widest_time(canvas, extent->item));
}

static void place_styled(const struct canvas *canvas, struct extent *extent)
{
	const struct item *item = extent->item;
	struct style style = style_get(canvas->styles, item->type, item->style);

	extent->box = (struct rect){ item->x, item->y, style.width, style.height };
	extent->estimated = style.origin == STYLE_ESTIMATED;
	/* Only the project knows which parts a clock shows, so it is taken to fill its box. */
	if (!item_type_is_written(item->type) || (item->type->id == ITEM_CLOCK && style.width))
		return;
	find_widest_text(canvas, extent);
	extent->text_room = style.width;
	extent->box.width = style.width ? MIN(extent->text_width, style.width) : extent->text_width;

	int spare = MAX(style.width - extent->box.width, 0);

	if (style.align != ALIGN_LEFT)
		extent->box.x += style.align == ALIGN_CENTER ? spare / 2 : spare;
}

static void place_drawn(const struct canvas *canvas, struct extent *extent)
{
	const struct item *item = extent->item;
	int width = MAX(item_drawn_width(item, canvas->width), 1);
	int label = 0;

	extent->box = (struct rect){ item->x, item->y, width, item->look.height };
	if (!item_type_is_written(item->type) || item->look.scroll)
		return;
	if (item->look.show_label)
		label = item_text_width(canvas, item, item->label) +
			item_text_width(canvas, item, " ");
	find_widest_text(canvas, extent);
	extent->text_room = MAX(width - label, 1);
}

struct extent item_extent(const struct canvas *canvas, const struct item *item)
{
	struct extent extent = { .item = item };

	if (item_has_place(item) && canvas->styles)
		place_styled(canvas, &extent);
	else if (item_has_place(item))
		place_drawn(canvas, &extent);
	return extent;
}

bool extent_leaves_screen(const struct canvas *canvas, const struct extent *extent)
{
	struct rect box = extent->box;
	/* Winstar's styles have blank borders, which its own projects start off the screen. */
	int left = canvas->styles ? -box.width / 8 : 0;
	int top = canvas->styles ? -box.height / 8 : 0;

	return !rect_is_empty(box) &&
	       (box.x < left || box.y < top || rect_right(box) > canvas->width ||
		rect_bottom(box) > canvas->height);
}

bool extent_cuts_text(const struct extent *extent)
{
	return extent->text_room > 0 && extent->text_width > extent->text_room;
}

static bool is_caption_on(const struct canvas *canvas, const struct extent *caption,
			  const struct extent *picture)
{
	const struct item_type *below = picture->item->type;
	/* What the daemon draws has a solid background, which would hide a bar or a button. */
	bool is_picture = canvas->styles ? !item_type_is_written(below) : below->id == ITEM_PICTURE;

	return is_picture && item_type_is_written(caption->item->type) &&
	       caption->item->slot > picture->item->slot &&
	       rect_equal(rect_intersect(caption->box, picture->box), caption->box);
}

bool extents_collide(const struct canvas *canvas, const struct extent *a, const struct extent *b)
{
	return rect_overlaps(a->box, b->box) && !is_caption_on(canvas, a, b) &&
	       !is_caption_on(canvas, b, a);
}
