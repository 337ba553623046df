#include "layout/layout.h"

#include <string.h>

#include "util/suggest.h"
#include "util/words.h"

bool item_has_reading(const struct item *item)
{
	return item->source.topic || item->stale_after;
}

static json_t *describe_reading(const struct item *item)
{
	const struct source *source = &item->source;
	const struct availability *availability = &source->availability;
	enum item_holds holds = item->type->holds;

	return json_pack("[ii s?s?O? O?ff s?s?i]", holds == HOLDS_WHOLE ? HOLDS_SCALED : holds,
			 item->stale_after, source->topic, source->field, source->match,
			 source->mapping.map, source->mapping.scale, source->mapping.offset,
			 availability->topic, availability->field, availability->stale_after);
}

bool item_has_same_reading(const struct item *a, const struct item *b)
{
	json_auto_t *first = describe_reading(a);
	json_auto_t *second = describe_reading(b);

	return json_equal(first, second);
}

bool item_takes_fingers(const struct item *item)
{
	return item->type->touch != TOUCH_NEVER || item->is_added_to;
}

bool item_is_changed_by_touch(const struct item *item)
{
	return (item->type->touch != TOUCH_NEVER && item->type->touch != TOUCH_MOMENTARY) ||
	       item->is_added_to;
}

bool item_is_bar(const struct item *item)
{
	return item->type->holds == HOLDS_SCALED && item->type->widget != WIDGET_NONE &&
	       !item_is_changed_by_touch(item);
}

static void free_rules(struct layout *layout)
{
	for (size_t i = 0; i < layout->condition_count; i++)
		condition_free(layout->conditions[i]);
	for (size_t i = 0; i < layout->rule_count; i++)
		json_decref(layout->rules[i].key);
	for (size_t i = 0; i < layout->alarm_count; i++)
		free(layout->alarms[i].text);
	json_decref(layout->condition_indexes);
	json_decref(layout->rule_indexes);
	free(layout->conditions);
	free(layout->rules);
	free(layout->alarms);
}

void layout_free(struct layout *layout)
{
	if (!layout)
		return;
	for (size_t i = 0; i < layout->item_count; i++) {
		free(layout->items[i].shows);
		free(layout->items[i].conditions);
	}
	free_rules(layout);
	json_decref(layout->json);
	json_decref(layout->expanded);
	json_decref(layout->item_indexes);
	free(layout->pages);
	free(layout->items);
	free(layout);
}

const struct item *layout_find_item(const struct layout *layout, const char *name)
{
	json_t *index = json_object_get(layout->item_indexes, name);

	return index ? &layout->items[json_integer_value(index)] : NULL;
}

const struct item *layout_find_public_item(const struct layout *layout, const char *name)
{
	const struct item *item = layout_find_item(layout, name);

	return item && !item->internal ? item : NULL;
}

size_t layout_count_public_items(const struct layout *layout)
{
	size_t count = 0;

	for (size_t i = 0; i < layout->item_count; i++)
		count += !layout->items[i].internal;
	return count;
}

const struct page *layout_find_page(const struct layout *layout, const char *name)
{
	for (size_t i = 0; i < layout->page_count; i++) {
		if (strcmp(layout->pages[i].name, name) == 0)
			return &layout->pages[i];
	}
	return NULL;
}

const struct alarm *layout_find_alarm(const struct layout *layout, const char *name)
{
	for (size_t i = 0; i < layout->alarm_count; i++) {
		if (strcmp(layout->alarms[i].name, name) == 0)
			return &layout->alarms[i];
	}
	return NULL;
}

const struct item *layout_need_item(const struct layout *layout, const char *name,
				    struct error *error)
{
	struct suggestion suggestion = { .typed = name };
	json_t *index = json_object_get(layout->item_indexes, name);

	if (index)
		return &layout->items[json_integer_value(index)];
	for (size_t i = 0; i < layout->item_count; i++) {
		if (!layout->items[i].internal)
			suggestion_consider(&suggestion, layout->items[i].name);
	}
	error_set(error, ERROR_UNKNOWN_ITEM, "there is no item \"%.64s\"%s", name,
		  suggestion_print(&suggestion).text);
	return NULL;
}

int page_direction(const char *name)
{
	return word_is(name, "next") - word_is(name, "previous");
}

bool page_has_same_pin(const struct page *a, const struct page *b)
{
	return strcmp(a->pin, b->pin) == 0;
}

bool page_is_open(const struct page *page)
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

size_t layout_count_own_pages(const struct layout *layout)
{
	size_t count = layout->page_count;

	while (count > 0 && layout->pages[count - 1].has_entities)
		count--;
	return count;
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

const char *touch_kind_name(enum touch_kind kind)
{
	static const char *const names[] = { "press",  "release", "long_press",
					     "change", "tap",	  "settle" };

	return names[kind];
}
