/* Tries each kind of header, and keeps the fullest one that costs no widget and no page. */
#include "layout/cards/internal.h"

/* From the fullest to the barest. */
static const struct header_plan plans[] = {
	{ .has_title = true, .buttons = 2 },
	{ .has_title = true, .buttons = 1 },
	{ .has_title = true, .buttons = 1, .at_side = true },
	{ .has_title = true },
	{ .has_title = true, .at_side = true },
	{ .buttons = 1 },
	{ 0 },
};

static size_t count_plain_pages(const struct card_page *pages, size_t count)
{
	size_t plain = 0;

	for (size_t i = 0; i < count; i++)
		plain += !pages[i].has_cards;
	return plain;
}

/* From the best to the worst. */
enum rank {
	RANK_USUAL,
	RANK_NO_TITLE, /* on a panel with touch, unless that makes it a single page with no label */
	/* The room for the buttons has made smaller widgets be chosen, and now one page will do. */
	RANK_NEEDLESS_BUTTONS,
	RANK_UNFIT,
};

static enum rank rank_of(const struct surface *surface, struct header_plan plan,
			 const struct card_page *pages, size_t page_count)
{
	bool needs_buttons = surface->has_touch && page_count > 1;

	/* With two pages, both buttons would do the same. */
	if ((needs_buttons && plan.buttons == 0) || (plan.buttons == 2 && page_count <= 2))
		return RANK_UNFIT;
	if (plan.buttons > 0 && !needs_buttons)
		return RANK_NEEDLESS_BUTTONS;
	if (surface->has_touch && !plan.has_title && (needs_buttons || pages->page->label))
		return RANK_NO_TITLE;
	return RANK_USUAL;
}

static bool is_better(const struct packing *a, enum rank a_rank, const struct packing *b,
		      enum rank b_rank)
{
	if (a->stripped_count != b->stripped_count)
		return a->stripped_count < b->stripped_count;
	if (a->drawn_count != b->drawn_count)
		return a->drawn_count > b->drawn_count;
	if (a_rank != b_rank)
		return a_rank < b_rank;
	if (a->count != b->count)
		return a->count < b->count;
	return a->shape_count < b->shape_count;
}

static void warn_of_changes(const struct shape *shape)
{
	if (!shape->card)
		return;
	if (shape->is_stripped)
		shape->card->items[shape->first].warning =
			"has no room on this display, so only its value is written";
	for (size_t i = 0; i < shape->part_count; i++) {
		const struct widget *widget = &shape->parts[i].widget;
		struct card_item *member = &shape->card->items[shape->parts[i].member];

		if (json_object_get(member->json, "style") && shape->parts[i].kind == PART_ITEM &&
		    widget->type == member->item->type && widget->style != member->item->style)
			member->warning = "has a style that is too large, so another is used";
	}
}

static struct card *first_card(struct card_page *pages, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		if (pages[i].count > 0)
			return pages[i].cards;
	}
	return NULL;
}

/* With no sheets if no header will do. */
static struct packing pack_best(const struct surface *surface, struct card_page *pages,
				size_t count)
{
	struct packing best = { .misfit = first_card(pages, count) };
	size_t plain_count = count_plain_pages(pages, count);
	enum rank best_rank = RANK_UNFIT;

	for (size_t i = 0; i < ARRAY_SIZE(plans); i++) {
		struct page_header header;

		if ((plans[i].buttons && !surface->has_touch) ||
		    !header_make(surface, plans[i], &header))
			continue;

		struct packing packing = packing_make(surface, &header, pages, count);
		enum rank rank = rank_of(surface, plans[i], pages, packing.count + plain_count);

		if (packing.misfit && !best.sheets)
			best.misfit = packing.misfit;
		if (packing.misfit || rank == RANK_UNFIT ||
		    (best.sheets && !is_better(&packing, rank, &best, best_rank))) {
			packing_release(&packing);
			continue;
		}
		packing_release(&best);
		best = packing;
		best_rank = rank;
	}
	if (best_rank == RANK_NEEDLESS_BUTTONS)
		best.header.next = (struct widget){ 0 };
	return best;
}

json_t *cards_lay_out(const struct surface *surface, struct card_page *pages, size_t count)
{
	CLEANUP(packing_release) struct packing packing = pack_best(surface, pages, count);

	if (packing.misfit)
		packing.misfit->has_no_room = true;
	if (!packing.sheets)
		return NULL;
	for (size_t i = 0; i < packing.count; i++) {
		for (size_t j = 0; j < packing.sheets[i].count; j++)
			warn_of_changes(&packing.sheets[i].shapes[j]);
	}
	return plain_pages(surface, &packing, pages, count);
}
