/*
 * Arranges one card, in the first of a few forms that fits. Nothing here looks at a title or a
 * value, so cards of one kind come out alike.
 */
#include "layout/cards/internal.h"

enum form_kind {
	FORM_BESIDE,	  /* the texts, with the widgets on their right */
	FORM_SMALL_LINES, /* the same, with two lines of small letters */
	FORM_TITLE_ABOVE, /* the title, and below it the values and the widgets */
	FORM_STACKED,	  /* the texts, and below them the widgets */
};

struct form {
	enum form_kind kind;
	int width;
	bool has_own_lines; /* the title has a text, and so has each value */
};

int shape_column_width(const struct surface *surface, struct rect body)
{
	int width = (body.width - 3 * surface_gap_across(surface)) / 2;

	return width >= texts_usual_width(surface) ? width : 0;
}

bool shape_draws(const struct shape *shape, size_t member)
{
	for (size_t i = 0; i < shape->part_count; i++) {
		if (shape->parts[i].member == member && shape->parts[i].kind == PART_ITEM)
			return true;
	}
	return false;
}

static bool choose_parts(const struct surface *surface, struct rect body, struct shape *shape)
{
	int lines = texts_need_own_lines(surface, shape) ? 2 : 1;
	struct widget_room room = { body, body };

	room.beside.width -= texts_least_width(surface) + surface_gap_across(surface);
	room.beside.height -= surface_gap_down(surface);
	room.below.height = room.beside.height -
			    lines * lettering_height(surface, surface_usual_lettering(surface));
	/* One of Winstar's bars is as wide as its screen. */
	if (body.width == surface_area(surface).width)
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

static void move_parts(struct shape *shape, struct rect line)
{
	for (size_t i = 0; i < shape->part_count; i++) {
		struct rect *box = &shape->parts[i].widget.box;

		box->x += line.x;
		box->y = line.y + (line.height - box->height) / 2;
	}
}

static int texts_bottom(const struct shape *shape)
{
	return rect_bottom(shape->captions[shape->caption_count - 1].box);
}

/* Centres the texts from `first` on, which start where `line` does, against it. */
static void share_line(struct shape *shape, size_t first, struct rect *line)
{
	int height = texts_bottom(shape) - line->y;

	line->height = MAX(line->height, height);
	for (size_t i = first; i < shape->caption_count; i++)
		shape->captions[i].box.y += (line->height - height) / 2;
}

/* At the edge of a wide screen, a control would be nearer to another card's title than its own. */
static bool controls_follow_texts(const struct surface *surface, const struct shape *shape)
{
	int column = shape_column_width(surface, surface_area(surface));

	for (size_t i = shape->first; i < shape->first + shape->count; i++) {
		if (shape->card->items[i].has_lettering)
			return false;
	}
	return shape->part_count > 0 &&
	       column >= texts_usual_width(surface) + surface_button(surface, NULL, true).box.width;
}

static bool arrange_beside(const struct surface *surface, const struct form *form,
			   struct shape *shape, struct rect *line)
{
	int gap = shape->part_count > 0 ? surface_gap_across(surface) : 0;
	int width = form->width - line->width - gap;
	struct lettering lettering = form->kind == FORM_SMALL_LINES
					     ? surface_lettering(surface, surface->theme->caption)
					     : surface_usual_lettering(surface);
	bool has_lines = form->has_own_lines || form->kind == FORM_SMALL_LINES;

	if (controls_follow_texts(surface, shape))
		width = MIN(width, texts_usual_width(surface));
	if (has_lines ? !texts_add_lines(surface, shape, lettering, width, false)
		      : !texts_add_shared(surface, shape, width))
		return false;
	if (form->kind == FORM_SMALL_LINES && texts_bottom(shape) > line->height)
		return false;
	/* The lines of two cards must be further apart than those of one. */
	if (has_lines)
		line->height = MAX(line->height, texts_bottom(shape) + surface_gap_down(surface));
	line->x = width + gap;
	share_line(shape, 0, line);
	return true;
}

static bool arrange_title_above(const struct surface *surface, const struct form *form,
				struct shape *shape, struct rect *line)
{
	line->x = form->width - line->width;
	if (!texts_add_title_above(surface, shape, form->width,
				   line->x - surface_gap_across(surface)))
		return false;
	line->y = shape->captions->box.height;
	share_line(shape, 1, line);
	return true;
}

/* Buttons alone keep to the right edge. With a slider or a bar, the line starts at the left one. */
static void span_line(const struct surface *surface, struct shape *shape, int spare)
{
	for (size_t i = 0; i < shape->part_count; i++) {
		struct widget *widget = &shape->parts[i].widget;
		bool stretches = widget_stretches(surface, widget);

		if (widget->type->holds != HOLDS_SCALED)
			continue;
		for (size_t j = 0; j <= (stretches ? i : 0); j++)
			shape->parts[j].widget.box.x -= spare;
		widget->box.width += stretches ? spare : 0;
		return;
	}
}

static bool arrange_stacked(const struct surface *surface, const struct form *form,
			    struct shape *shape, struct rect *line)
{
	int spare = form->width - line->width;
	/* A bar may run from edge to edge. Anything else keeps half of the margins. */
	int margins = (surface->canvas.width - surface_area(surface).width) /
		      (shape->part_count > 1 ? 2 : 1);

	if (spare < 0 && (form->width < surface_area(surface).width || -spare > margins))
		return false;
	if (form->has_own_lines ? !texts_add_lines(surface, shape, surface_usual_lettering(surface),
						   form->width, true)
				: !texts_add_shared(surface, shape, form->width))
		return false;
	line->x = spare < 0 ? spare / 2 : spare;
	line->y = texts_bottom(shape);
	if (spare > 0)
		span_line(surface, shape, spare);
	return true;
}

static void count_slots(const struct surface *surface, struct shape *shape)
{
	shape->slots = (int)shape->caption_count;
	for (size_t i = 0; i < shape->part_count; i++)
		shape->slots += shape->parts[i].word ? surface_button_slots(surface) : 1;
	shape->items = shape->slots;
	for (size_t i = shape->first; i < shape->first + shape->count; i++)
		shape->items += !shape_draws(shape, i);
}

static bool arrange(const struct surface *surface, const struct form *form, struct shape *shape)
{
	struct rect line = line_up_parts(surface, shape);
	bool fits = false;

	if (form->kind == FORM_BESIDE || form->kind == FORM_SMALL_LINES)
		fits = arrange_beside(surface, form, shape, &line);
	else if (form->kind == FORM_TITLE_ABOVE)
		fits = arrange_title_above(surface, form, shape, &line);
	else
		fits = arrange_stacked(surface, form, shape, &line);
	move_parts(shape, line);
	count_slots(surface, shape);
	shape->box = (struct rect){ 0, 0, form->width, rect_bottom(line) };
	return fits;
}

/* Two of the forms spend a slot on keeping the title whole. */
static bool is_allowed(const struct surface *surface, const struct form *form,
		       const struct shape *shape)
{
	bool can_spend = surface->slots > BASIC_SLOTS && !form->has_own_lines &&
			 !surface->look.character_width;

	if (form->kind == FORM_BESIDE)
		return form->width > 0;
	return shape->part_count > 0 && (form->kind == FORM_STACKED || can_spend);
}

/* `shape` comes with its parts, and is left as it is if no form fits. */
static bool try_forms(const struct surface *surface, const struct page_header *header,
		      bool has_own_lines, struct shape *shape)
{
	int width = header->body.width;
	const struct form forms[] = {
		{ FORM_BESIDE, shape_column_width(surface, header->body), has_own_lines },
		{ FORM_BESIDE, width, has_own_lines },
		{ FORM_SMALL_LINES, width, has_own_lines },
		{ FORM_TITLE_ABOVE, width, has_own_lines },
		{ FORM_STACKED, width, has_own_lines },
	};

	shape->wordless = texts_find_wordless(surface, shape);
	for (const struct form *form = forms; form < forms + ARRAY_SIZE(forms); form++) {
		struct shape tried = *shape;

		if (is_allowed(surface, form, shape) && arrange(surface, form, &tried) &&
		    tried.slots <= header->slots && tried.box.height <= header->body.height) {
			*shape = tried;
			return true;
		}
	}
	return false;
}

bool shape_make(const struct surface *surface, const struct page_header *header, struct card *card,
		size_t first, struct shape *shape)
{
	for (size_t count = card->count - first; count > 0; count--) {
		*shape = (struct shape){ card, first, count, .is_stripped = false };
		if (choose_parts(surface, header->body, shape) &&
		    (try_forms(surface, header, texts_need_own_lines(surface, shape), shape) ||
		     (count == 1 && try_forms(surface, header, false, shape))))
			return true;
	}
	*shape = (struct shape){ card, first, 1, .is_stripped = true };
	return try_forms(surface, header, false, shape);
}
