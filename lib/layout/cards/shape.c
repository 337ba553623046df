/*
 * Arranges one card: texts on the left and widgets on the right, or else widgets below the texts.
 * Nothing here looks at a title or a value, so cards of one kind come out alike.
 */
#include "layout/cards/internal.h"

/* The room that is kept for a title and for a value, in average characters. */
#define TITLE_CHARACTERS 8
#define VALUE_CHARACTERS 7
#define UNKNOWN_CHARACTERS 3
/* A text that holds fewer is too short for a title and a value together. */
#define SHARED_CHARACTERS 22

/* One way to arrange a card. */
struct form {
	struct rect room;
	bool is_stacked;    /* the widgets are below the texts */
	bool has_own_lines; /* each value has a text, and so has the title */
	bool has_no_widgets;
};

static struct lettering usual_lettering(const struct surface *surface)
{
	return surface_lettering(surface, surface->theme->styles[ITEM_TEXT]);
}

static struct lettering lettering_of(const struct surface *surface, const struct card_item *member)
{
	if (!member->has_lettering)
		return usual_lettering(surface);
	return (struct lettering){ member->item->style, &member->item->look };
}

static bool differs_in_height(const struct surface *surface, const struct card_item *member)
{
	return lettering_height(surface, lettering_of(surface, member)) !=
	       lettering_height(surface, usual_lettering(surface));
}

static bool is_narrow(const struct surface *surface, struct lettering lettering)
{
	int box = lettering_box(surface, lettering);

	return box > 0 && box < lettering_width(surface, lettering, SHARED_CHARACTERS);
}

int shape_column_width(const struct surface *surface, struct rect body)
{
	struct lettering lettering = usual_lettering(surface);
	int width = (body.width - 3 * surface_gap_across(surface)) / 2;
	int least = is_narrow(surface, lettering)
			    ? lettering_box(surface, lettering)
			    : lettering_width(surface, lettering, SHARED_CHARACTERS);

	return width >= least ? width : 0;
}

static bool has_widget(const struct shape *shape, size_t member)
{
	for (size_t i = 0; i < shape->part_count; i++) {
		if (shape->parts[i].member == member && shape->parts[i].kind == PART_ITEM)
			return true;
	}
	return false;
}

static unsigned int written_members(const struct shape *shape)
{
	unsigned int members = 0;

	for (size_t i = shape->first; i < shape->first + shape->count; i++)
		members |= (unsigned int)shape->card->items[i].shows_value << i;
	return members;
}

/* A switch says On or Off only where that crowds nothing out, and its picture is not ours. */
static unsigned int find_wordless(const struct surface *surface, const struct shape *shape)
{
	unsigned int written = written_members(shape);
	unsigned int switches = 0;

	for (size_t i = shape->first; i < shape->first + shape->count; i++) {
		const struct card_item *member = &shape->card->items[i];

		if (member->item->type->holds == HOLDS_BOOLEAN && has_widget(shape, i) &&
		    !member->shown.words && !member->shown.format)
			switches |= 1U << i;
	}
	return !surface->canvas.styles || (written & ~switches) ? switches & written : 0;
}

/* Returns the width that it should have at least. */
static int add_shared_text(const struct surface *surface, const struct form *form,
			   struct shape *shape, int width)
{
	const struct card_item *first = &shape->card->items[shape->first];
	struct lettering lettering = first->shows_value && !differs_in_height(surface, first)
					     ? lettering_of(surface, first)
					     : usual_lettering(surface);
	unsigned int members = written_members(shape);
	int values = __builtin_popcount(members & ~shape->wordless);
	int characters = values * VALUE_CHARACTERS + (shape->wordless ? UNKNOWN_CHARACTERS : 0);
	bool is_last_resort = values <= 1 && (form->is_stacked || shape->part_count == 0);

	shape->captions[shape->caption_count++] = (struct caption){
		lettering, { 0, 0, width, lettering_height(surface, lettering) }, members
	};
	if (is_last_resort)
		return lettering_width(surface, lettering, UNKNOWN_CHARACTERS);
	return lettering_width(surface, lettering, characters + TITLE_CHARACTERS);
}

/* To the right of the last text if `may_follow` and there is room, or else on a new line. */
static void add_text(const struct surface *surface, struct shape *shape, struct caption caption,
		     int width, bool may_follow)
{
	const struct rect *last = &shape->captions[MAX(shape->caption_count, 1) - 1].box;
	int box = lettering_box(surface, caption.lettering);
	int x = rect_right(*last) + surface_gap_across(surface);

	caption.box = (struct rect){ 0, rect_bottom(*last), box ? MIN(box, width) : width,
				     lettering_height(surface, caption.lettering) };
	if (may_follow && x + caption.box.width <= width && caption.box.height == last->height) {
		caption.box.x = x;
		caption.box.y = last->y;
	}
	shape->captions[shape->caption_count++] = caption;
}

/* Returns the width that they should have at least. The rest of a long title joins the value. */
static int add_own_lines(const struct surface *surface, const struct form *form,
			 struct shape *shape, int width)
{
	struct lettering usual = usual_lettering(surface);
	unsigned int values = written_members(shape) & ~shape->wordless;
	int box = lettering_box(surface, usual);
	int least = lettering_width(surface, usual, TITLE_CHARACTERS + VALUE_CHARACTERS);

	least = box ? MIN(least, box) : least;
	add_text(surface, shape, (struct caption){ .lettering = usual }, width, false);
	for (size_t i = shape->first; i < shape->first + shape->count; i++) {
		struct lettering lettering = lettering_of(surface, &shape->card->items[i]);

		if (!(values & 1U << i))
			continue;
		add_text(surface, shape, (struct caption){ lettering, .members = 1U << i }, width,
			 form->is_stacked || shape->caption_count > 1);
		if (lettering.style != usual.style && width < surface_area(surface).width)
			least = MAX(least, lettering_width(surface, lettering, VALUE_CHARACTERS));
	}
	if (shape->caption_count == 1)
		add_text(surface, shape, (struct caption){ .lettering = usual }, width,
			 form->is_stacked);
	shape->captions[1].members |= shape->wordless;
	return least;
}

static bool add_parts(const struct surface *surface, const struct form *form, struct shape *shape)
{
	struct lettering usual = usual_lettering(surface);
	struct widget_room room = { form->room, form->room };

	room.beside.width -= lettering_width(surface, usual, TITLE_CHARACTERS + VALUE_CHARACTERS) +
			     surface_gap_across(surface);
	room.beside.height -= surface_gap_down(surface);
	room.below.height = room.beside.height -
			    lettering_height(surface, usual) * (form->has_own_lines ? 2 : 1);
	/* One of Winstar's bars is as wide as its screen. */
	if (shape->count == 1 && form->room.width == surface_area(surface).width)
		room.below.width = surface->canvas.width;
	for (size_t i = shape->first; i < shape->first + shape->count; i++) {
		struct card_part *parts = &shape->parts[shape->part_count];
		int count = widgets_choose(surface, shape->card, i, &room, parts);

		if (count < 0)
			return false;
		for (int j = 0; j < count; j++)
			parts[j].member = i;
		shape->part_count += (size_t)count;
	}
	return true;
}

/* Puts them in a line from 0, and returns its size. */
static struct rect line_up_parts(const struct surface *surface, struct shape *shape)
{
	struct rect line = { 0 };

	for (size_t i = 0; i < shape->part_count; i++) {
		struct rect *box = &shape->parts[i].widget.box;

		box->x = line.width + (i > 0 ? surface_gap_across(surface) : 0);
		line.width = rect_right(*box);
		line.height = MAX(line.height, box->height + surface_gap_down(surface));
	}
	return line;
}

/* They go to the right edge. Below the texts, a slider or a bar starts at the left one. */
static void place_parts(const struct surface *surface, const struct form *form, struct shape *shape,
			struct rect line)
{
	int spare = form->room.width - line.width;

	for (size_t i = 0; i < shape->part_count; i++) {
		struct widget *widget = &shape->parts[i].widget;
		bool leads = i == 0 && form->is_stacked && widget->type->holds == HOLDS_SCALED;

		widget->box.y = line.y + (line.height - widget->box.height) / 2;
		if (spare < 0)
			widget->box.x += spare / 2;
		else if (!leads)
			widget->box.x += spare;
		else if (widget_stretches(surface, widget))
			widget->box.width += spare;
	}
}

static void count_slots(const struct surface *surface, struct shape *shape)
{
	shape->slots = (int)shape->caption_count;
	for (size_t i = 0; i < shape->part_count; i++)
		shape->slots += shape->parts[i].word ? surface_button_slots(surface) : 1;
	shape->items = shape->slots;
	for (size_t i = shape->first; i < shape->first + shape->count; i++)
		shape->items += !has_widget(shape, i);
}

static bool arrange(const struct surface *surface, const struct form *form, struct shape *shape)
{
	if (!form->has_no_widgets && !add_parts(surface, form, shape))
		return false;

	struct rect line = line_up_parts(surface, shape);
	int width = form->room.width;
	bool is_whole_line = shape->part_count == 1 && width == surface_area(surface).width;

	if (line.width > (is_whole_line ? surface->canvas.width : width) ||
	    (form->is_stacked && shape->part_count == 0))
		return false;
	if (!form->is_stacked && shape->part_count > 0)
		width -= line.width + surface_gap_across(surface);
	shape->wordless = find_wordless(surface, shape);
	if (width <
	    (form->has_own_lines ? add_own_lines : add_shared_text)(surface, form, shape, width))
		return false;

	int text_height = rect_bottom(shape->captions[shape->caption_count - 1].box);

	/* Lines of different cards must be further apart than those of one. */
	if (form->has_own_lines && !form->is_stacked)
		line.height = MAX(line.height, text_height + surface_gap_down(surface));
	if (form->is_stacked)
		line.y = text_height;
	else
		line.height = MAX(line.height, text_height);
	for (size_t i = 0; !form->is_stacked && i < shape->caption_count; i++)
		shape->captions[i].box.y += (line.height - text_height) / 2;
	place_parts(surface, form, shape, line);
	count_slots(surface, shape);
	shape->box = (struct rect){ 0, 0, form->room.width, rect_bottom(line) };
	return shape->box.height <= form->room.height;
}

static bool wants_own_lines(const struct surface *surface, const struct shape *shape)
{
	for (size_t i = shape->first; i < shape->first + shape->count; i++) {
		if (differs_in_height(surface, &shape->card->items[i]))
			return true;
	}
	return is_narrow(surface, usual_lettering(surface));
}

/* In a column if it can, and with the widgets beside the texts if it can. */
static bool try_forms(const struct surface *surface, const struct page_header *header,
		      struct form form, struct shape *shape)
{
	const struct shape blank = { shape->card, shape->first, shape->count,
				     .is_stripped = form.has_no_widgets };
	const int widths[] = { shape_column_width(surface, header->body), header->body.width,
			       header->body.width };

	for (size_t i = 0; i < ARRAY_SIZE(widths); i++) {
		form.room = (struct rect){ .width = widths[i], .height = header->body.height };
		form.is_stacked = i == ARRAY_SIZE(widths) - 1;
		*shape = blank;
		if (widths[i] > 0 && arrange(surface, &form, shape) &&
		    shape->slots <= header->slots)
			return true;
	}
	return false;
}

bool shape_make(const struct surface *surface, const struct page_header *header, struct card *card,
		size_t first, struct shape *shape)
{
	*shape = (struct shape){ .card = card, .first = first };
	for (size_t count = card->count - first; count > 0; count--) {
		shape->count = count;
		if (try_forms(surface, header,
			      (struct form){ .has_own_lines = wants_own_lines(surface, shape) },
			      shape))
			return true;
	}
	return try_forms(surface, header, (struct form){ .has_own_lines = false }, shape) ||
	       try_forms(surface, header, (struct form){ .has_no_widgets = true }, shape);
}
