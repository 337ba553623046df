#include "layout/layout.h"

#include <string.h>

#include "util/suggest.h"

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

size_t layout_count_own_pages(const struct layout *layout)
{
	size_t count = layout->page_count;

	while (count > 0 && layout->pages[count - 1].has_entities)
		count--;
	return count;
}

const char *touch_kind_name(enum touch_kind kind)
{
	static const char *const names[] = { "press",  "release", "long_press",
					     "change", "tap",	  "settle" };

	return names[kind];
}
