/* Puts cards on pages in their order, and starts a new page when the slots or the room run out. */
#include "layout/cards/internal.h"

/* How far the cards of a page that is not full move apart, in per cent of their heights. */
#define MOST_SPREAD 150

/* The page that is being filled. */
struct open_sheet {
	const struct page_header *header;
	struct card_sheet *sheet;
	int bottoms[2]; /* of the columns */
	bool last_was_right;
	int slots;
	int items;
};

/* Returns false if it does not fit. A narrow card goes into the shorter column. */
static bool take_room(struct open_sheet *filling, struct shape *shape)
{
	struct rect body = filling->header->body;
	int *bottoms = filling->bottoms;
	bool is_wide = shape->box.width == body.width;

	/* Columns that are nearly level go on from one line. */
	if (filling->last_was_right && abs(bottoms[0] - bottoms[1]) < shape->box.height * 3 / 4)
		bottoms[0] = bottoms[1] = MAX(bottoms[0], bottoms[1]);

	bool is_right = !is_wide && bottoms[1] < bottoms[0];

	shape->box.x = is_right ? body.width - shape->box.width : 0;
	shape->box.y = is_wide ? MAX(bottoms[0], bottoms[1]) : bottoms[is_right];
	if (rect_bottom(shape->box) > body.height || shape->slots > filling->slots ||
	    shape->items > filling->items)
		return false;
	bottoms[is_right] = rect_bottom(shape->box);
	if (is_wide)
		bottoms[1] = bottoms[0];
	filling->last_was_right = is_right;
	filling->slots -= shape->slots;
	filling->items -= shape->items;
	return true;
}

static bool has_room_for_all(struct open_sheet filling, const struct shape *shapes, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct shape shape = shapes[i];

		if (!take_room(&filling, &shape))
			return false;
	}
	return true;
}

static bool place(struct open_sheet *filling, struct shape shape)
{
	struct card_sheet *sheet = filling->sheet;

	if (!take_room(filling, &shape))
		return false;
	sheet->shapes = xrealloc(sheet->shapes, sheet->count + 1, sizeof(shape));
	sheet->shapes[sheet->count++] = shape;
	return true;
}

static bool has_only_like_texts(const struct card_sheet *sheet)
{
	for (size_t i = 0; i < sheet->count; i++) {
		const struct shape *shape = &sheet->shapes[i];

		if (shape->part_count > 0 || shape->slots != sheet->shapes->slots ||
		    shape->box.height != sheet->shapes->box.height)
			return false;
	}
	return true;
}

/* Empty texts make a page of texts like every other, so that a turn needs no configure mode. */
static void fill_with_blanks(struct open_sheet *filling)
{
	if (filling->sheet->count == 0 || !has_only_like_texts(filling->sheet))
		return;

	struct shape blank = filling->sheet->shapes[0];

	blank.card = NULL;
	while (place(filling, blank))
		continue;
}

static void spread(const struct surface *surface, const struct open_sheet *filling)
{
	struct rect body = filling->header->body;
	int used = MAX(MAX(filling->bottoms[0], filling->bottoms[1]), 1);
	int height =
		surface->look.character_width ? used : MIN(body.height, used * MOST_SPREAD / 100);

	for (size_t i = 0; i < filling->sheet->count; i++) {
		struct rect *box = &filling->sheet->shapes[i].box;
		int top = box->y * height / used;
		int bottom = rect_bottom(*box) * height / used;

		box->x += body.x;
		box->y = body.y + top + MAX(bottom - top - box->height, 0) / 2;
	}
}

static struct open_sheet empty_sheet(const struct surface *surface,
				     const struct page_header *header)
{
	return (struct open_sheet){ header, .slots = header->slots,
				    .items = MAX_SLOTS - (surface->slots - header->slots) };
}

static struct open_sheet start_sheet(const struct surface *surface, struct packing *packing,
				     size_t origin)
{
	struct open_sheet filling = empty_sheet(surface, &packing->header);

	packing->sheets = xrealloc(packing->sheets, packing->count + 1, sizeof(*packing->sheets));
	filling.sheet = &packing->sheets[packing->count++];
	*filling.sheet = (struct card_sheet){ .origin = origin };
	return filling;
}

static void finish_sheet(const struct surface *surface, struct open_sheet *filling,
			 bool is_only_page)
{
	if (!is_only_page && surface->canvas.styles)
		fill_with_blanks(filling);
	spread(surface, filling);
}

static void turn_sheet(const struct surface *surface, struct packing *packing,
		       struct open_sheet *filling)
{
	finish_sheet(surface, filling, false);
	*filling = start_sheet(surface, packing, filling->sheet->origin);
}

/* Returns how many pieces the card has; 0 if it has no room. */
static size_t shape_card(const struct surface *surface, struct packing *packing, struct card *card,
			 struct shape shapes[MAX_ROW])
{
	size_t count = 0;

	for (size_t first = 0; first < card->count; first += shapes[count++].count) {
		if (!shape_make(surface, &packing->header, card, first, &shapes[count]))
			return 0;
		packing->shape_count++;
		packing->stripped_count += shapes[count].is_stripped;
		for (size_t i = first; i < first + shapes[count].count; i++)
			packing->drawn_count += shape_draws(&shapes[count], i);
	}
	return count;
}

/* The pieces of a row stay on one page if any can hold them, so that Stop is beside its slider. */
static bool pack_card(const struct surface *surface, struct packing *packing,
		      struct open_sheet *filling, struct card *card)
{
	struct shape shapes[MAX_ROW];
	size_t count = shape_card(surface, packing, card, shapes);

	if (!has_room_for_all(*filling, shapes, count) &&
	    has_room_for_all(empty_sheet(surface, &packing->header), shapes, count))
		turn_sheet(surface, packing, filling);
	for (size_t i = 0; i < count; i++) {
		if (place(filling, shapes[i]))
			continue;
		turn_sheet(surface, packing, filling);
		if (!place(filling, shapes[i]))
			return false;
	}
	return count > 0;
}

/* Returns the card that has no room, or NULL. */
static struct card *pack_page(const struct surface *surface, struct packing *packing,
			      struct card_page *page, size_t origin, bool is_alone)
{
	struct open_sheet filling = start_sheet(surface, packing, origin);

	for (size_t i = 0; i < page->count; i++) {
		if (!pack_card(surface, packing, &filling, &page->cards[i]))
			return &page->cards[i];
	}
	finish_sheet(surface, &filling, is_alone && packing->count == 1);
	return NULL;
}

struct packing packing_make(const struct surface *surface, const struct page_header *header,
			    struct card_page *pages, size_t count)
{
	struct packing packing = { .header = *header };

	for (size_t i = 0; i < count && !packing.misfit; i++) {
		if (pages[i].has_cards)
			packing.misfit = pack_page(surface, &packing, &pages[i], i, count == 1);
	}
	return packing;
}

void packing_release(struct packing *packing)
{
	for (size_t i = 0; i < packing->count; i++)
		free(packing->sheets[i].shapes);
	free(packing->sheets);
}
