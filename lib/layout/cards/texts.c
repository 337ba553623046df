/* Gives a card its texts: one for the title and the values together, or one for each. */
#include "layout/cards/internal.h"

/* The room that is kept for a title and for a value, in average characters. */
#define TITLE_CHARACTERS 11
#define VALUE_CHARACTERS 7
#define UNKNOWN_CHARACTERS 3
#define LINE_CHARACTERS 10
/* A text that holds fewer is too short for a title and a value together. */
#define SHARED_CHARACTERS 22
/* In per cent. That is what a toggle leaves of a WF57M's. */
#define MOST_OF_LINE 78

static struct lettering lettering_of(const struct card_item *member, struct lettering usual)
{
	return member->has_lettering
		       ? (struct lettering){ member->item->style, &member->item->look }
		       : usual;
}

static bool differs_in_height(const struct surface *surface, const struct card_item *member)
{
	struct lettering usual = surface_usual_lettering(surface);

	return lettering_height(surface, lettering_of(member, usual)) !=
	       lettering_height(surface, usual);
}

static bool is_narrow(const struct surface *surface)
{
	struct lettering usual = surface_usual_lettering(surface);
	int box = lettering_box(surface, usual);

	return box > 0 && box < lettering_width(surface, usual, SHARED_CHARACTERS);
}

bool texts_need_own_lines(const struct surface *surface, const struct shape *shape)
{
	for (size_t i = shape->first; i < shape->first + shape->count; i++) {
		if (differs_in_height(surface, &shape->card->items[i]))
			return true;
	}
	return is_narrow(surface);
}

int texts_usual_width(const struct surface *surface)
{
	struct lettering usual = surface_usual_lettering(surface);

	return is_narrow(surface) ? lettering_box(surface, usual)
				  : lettering_width(surface, usual, SHARED_CHARACTERS);
}

int texts_least_width(const struct surface *surface)
{
	return MIN(texts_usual_width(surface),
		   lettering_width(surface, surface_usual_lettering(surface),
				   TITLE_CHARACTERS + VALUE_CHARACTERS));
}

static unsigned int written_members(const struct shape *shape)
{
	unsigned int members = 0;

	for (size_t i = shape->first; i < shape->first + shape->count; i++)
		members |= (unsigned int)shape->card->items[i].shows_value << i;
	return members;
}

/* A switch says On or Off only where that crowds nothing out, and its picture is not ours. */
unsigned int texts_find_wordless(const struct surface *surface, const struct shape *shape)
{
	unsigned int written = written_members(shape);
	unsigned int switches = 0;

	for (size_t i = shape->first; i < shape->first + shape->count; i++) {
		const struct card_item *member = &shape->card->items[i];

		if (member->item->type->holds == HOLDS_BOOLEAN && shape_draws(shape, i) &&
		    !member->shown.words && !member->shown.format)
			switches |= 1U << i;
	}
	return !surface->canvas.styles || (written & ~switches) ? switches & written : 0;
}

/* The room for the values of one text. */
static int values_width(const struct surface *surface, const struct shape *shape,
			struct lettering lettering)
{
	unsigned int values = written_members(shape) & ~shape->wordless;
	int characters = shape->wordless ? UNKNOWN_CHARACTERS : 0;

	for (size_t i = shape->first; i < shape->first + shape->count; i++) {
		bool is_text = shape->card->items[i].item->type->id == ITEM_TEXT;

		if (values & 1U << i)
			characters += is_text ? LINE_CHARACTERS : VALUE_CHARACTERS;
	}
	return lettering_width(surface, lettering, characters);
}

static void add_shared(const struct surface *surface, struct shape *shape, struct rect box)
{
	const struct card_item *first = &shape->card->items[shape->first];
	struct lettering lettering = surface_usual_lettering(surface);

	if (first->shows_value && !differs_in_height(surface, first))
		lettering = lettering_of(first, lettering);
	box.height = lettering_height(surface, lettering);
	shape->captions[shape->caption_count++] =
		(struct caption){ lettering, box, written_members(shape) };
}

static bool has_most_of_line(const struct surface *surface, int width)
{
	return width * 100 >= surface_area(surface).width * MOST_OF_LINE;
}

bool texts_add_shared(const struct surface *surface, struct shape *shape, int width)
{
	struct lettering usual = surface_usual_lettering(surface);
	bool has_one_value = __builtin_popcount(written_members(shape) & ~shape->wordless) <= 1;

	add_shared(surface, shape, (struct rect){ .width = width });
	/* On a small screen, no other form would give it much more. */
	if (has_one_value && has_most_of_line(surface, width))
		return width >= lettering_width(surface, usual, UNKNOWN_CHARACTERS);
	if (!written_members(shape))
		return width >= lettering_width(surface, usual, LINE_CHARACTERS);
	return width >= values_width(surface, shape, usual) +
				lettering_width(surface, usual, TITLE_CHARACTERS);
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

bool texts_add_lines(const struct surface *surface, struct shape *shape, struct lettering usual,
		     int width, bool starts_beside)
{
	unsigned int values = written_members(shape) & ~shape->wordless;
	int box = lettering_box(surface, usual);
	int least = box ? MIN(box, texts_least_width(surface))
			: lettering_width(surface, usual, LINE_CHARACTERS);

	add_text(surface, shape, (struct caption){ .lettering = usual }, width, false);
	for (size_t i = shape->first; i < shape->first + shape->count; i++) {
		struct lettering lettering = lettering_of(&shape->card->items[i], usual);

		if (!(values & 1U << i))
			continue;
		add_text(surface, shape, (struct caption){ lettering, .members = 1U << i }, width,
			 starts_beside || shape->caption_count > 1);
		if (!has_most_of_line(surface, width))
			least = MAX(least, lettering_width(surface, lettering, VALUE_CHARACTERS));
	}
	/* With no value, it is still there for the rest of a long title. */
	if (shape->caption_count == 1)
		add_text(surface, shape, (struct caption){ .lettering = usual }, width,
			 starts_beside);
	shape->captions[1].members |= shape->wordless;
	return width >= least;
}

bool texts_add_title_above(const struct surface *surface, struct shape *shape, int title_width,
			   int width)
{
	struct lettering usual = surface_usual_lettering(surface);

	add_text(surface, shape, (struct caption){ .lettering = usual }, title_width, false);
	add_shared(surface, shape,
		   (struct rect){ .y = shape->captions->box.height, .width = width });
	return written_members(shape) && width >= values_width(surface, shape, usual);
}
