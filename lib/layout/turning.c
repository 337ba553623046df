/* Which page a turn leads to, and whether a Smart Display can get there without blanking. */
#include <string.h>

#include "layout/layout.h"
#include "util/suggest.h"
#include "util/words.h"

int page_direction(const char *name)
{
	return word_is(name, "next") - word_is(name, "previous");
}

bool page_has_same_pin(const struct page *a, const struct page *b)
{
	return strcmp(a->pin, b->pin) == 0;
}

static bool page_is_open(const struct page *page)
{
	return !page->hidden && !page_has_pin(page);
}

static bool is_listed(const struct page *page)
{
	return !page->hidden;
}

static const struct page *turn(const struct layout *layout, const struct page *from, int direction,
			       bool (*stops_at)(const struct page *page))
{
	size_t count = layout->page_count;
	size_t position = (size_t)(from - layout->pages);

	for (size_t i = 1; i < count; i++) {
		position = (position + (direction > 0 ? 1 : count - 1)) % count;
		if (stops_at(&layout->pages[position]))
			return &layout->pages[position];
	}
	return from;
}

const struct page *layout_next_open_page(const struct layout *layout, const struct page *from,
					 int direction)
{
	return turn(layout, from, direction, page_is_open);
}

const struct page *layout_home_page(const struct layout *layout)
{
	const struct page *hidden = NULL;

	for (size_t i = 0; i < layout->page_count; i++) {
		if (page_is_open(&layout->pages[i]))
			return &layout->pages[i];
		if (!hidden && !page_has_pin(&layout->pages[i]))
			hidden = &layout->pages[i];
	}
	return hidden;
}

const struct page *layout_need_page(const struct layout *layout, const struct page *current,
				    const char *name, struct error *error)
{
	struct suggestion suggestion = { .typed = name };
	size_t count = layout->page_count;

	if (count == 0) {
		error_set(error, ERROR_UNKNOWN_PAGE, "the display has no pages");
		return NULL;
	}
	if (page_direction(name))
		return turn(layout, current ? current : layout->pages, page_direction(name),
			    is_listed);
	for (size_t i = 0; i < count; i++) {
		if (word_is(name, layout->pages[i].name))
			return &layout->pages[i];
		suggestion_consider(&suggestion, layout->pages[i].name);
	}
	error_set(error, ERROR_UNKNOWN_PAGE, "there is no page \"%.64s\"%s", name,
		  suggestion_print(&suggestion).text);
	return NULL;
}

static const struct item *item_in_slot(const struct page *page, int slot)
{
	for (size_t i = 0; i < page->item_count; i++) {
		if (page->items[i].slot == slot)
			return &page->items[i];
	}
	return NULL;
}

/* Only configure mode clears a graph's curve, or hides a widget. */
static bool are_like_items(const struct item *a, const struct item *b)
{
	if (!a || !b)
		return a == b;
	return a->type == b->type && a->x == b->x && a->y == b->y && a->style == b->style &&
	       a->type->id != ITEM_GRAPH && (a->visible == b->visible || a->type->id == ITEM_TEXT);
}

static bool are_like_pages(const struct page *a, const struct page *b)
{
	for (int slot = 0; slot < MAX_SLOTS; slot++) {
		if (!are_like_items(item_in_slot(a, slot), item_in_slot(b, slot)))
			return false;
	}
	return a->stored < 0 && b->stored < 0 && MAX(a->background, 0) == MAX(b->background, 0);
}

bool layout_has_like_pages(const struct layout *layout)
{
	const struct page *home = layout_home_page(layout);

	for (size_t i = 0; i < layout->page_count; i++) {
		const struct page *page = &layout->pages[i];

		if (page != home && page_is_open(page) && !are_like_pages(home, page))
			return false;
	}
	return true;
}
