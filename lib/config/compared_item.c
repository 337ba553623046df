#include "config/compared_item.h"

#include "config/source.h"
#include "json/fingerprint.h"
#include "layout/convert.h"

#define LARGEST_NUMBER 1e15

static struct item holder_of(enum item_holds holds)
{
	static const struct page no_page = { .background = -1, .stored = -1 };
	struct item item = {
		.type = item_type_get(holds == HOLDS_BOOLEAN ? ITEM_INDICATOR : ITEM_TEXT),
		.page = &no_page,
		.slot = NO_SLOT,
		.look.hidden = true,
		.min = -LARGEST_NUMBER,
		.max = LARGEST_NUMBER,
		.raw_max = 1,
		.text_length = MAX_TEXT_BYTES,
		.internal = true,
		.serves_conditions = true,
	};

	if (holds == HOLDS_SCALED || holds == HOLDS_WHOLE)
		item.type = item_type_free_number();
	item.initial = convert_nothing(&item);
	return item;
}

/* No user can give such a name, and it lasts as long as `meaning`, which it takes over. */
static char *name_for(json_t *meaning)
{
	json_auto_t *key = fingerprint(meaning);

	json_decref(meaning);
	return xasprintf("condition %s", json_string_value(key));
}

static const struct item *add_holder(const struct reader *reader, const struct draft *draft,
				     const char *name, struct item item)
{
	struct layout *layout = draft->layout;
	const struct item *same = layout_find_item(layout, name);

	if (same)
		return same;
	if (layout->item_count == draft->item_capacity) {
		reader_fail(reader, NULL, "the conditions are over the limit of %d sources",
			    MAX_CONDITION_SOURCES);
		return NULL;
	}
	item.index = layout->item_count++;
	json_object_set_new(layout->item_indexes, name, json_integer((json_int_t)item.index));
	item.name = json_object_iter_key(json_object_iter_at(layout->item_indexes, name));
	layout->items[item.index] = item;
	return &layout->items[item.index];
}

static const struct item *read_source(const struct reader *reader, const struct draft *draft)
{
	/* A text takes any value. */
	struct item item = holder_of(reader_has(reader, "is") ? HOLDS_TEXT : HOLDS_SCALED);

	if (!draft->trusted)
		pages_refuse_untrusted(reader, "source");
	source_read(reader, &item);
	if (!item.source.topic || !reader_ok(reader))
		return NULL;

	AUTO_FREE char *name =
		name_for(json_pack("[sO]", item.type->name, reader_get(reader, "source")));

	return add_holder(reader, draft, name, item);
}

/* Under the item's own name if that is free, so that its reading and its age carry over. */
static const struct item *keep_source(const struct reader *reader, const struct draft *draft,
				      const struct item *original)
{
	struct item item = holder_of(original->type->holds);
	AUTO_FREE char *other_name = name_for(json_string(original->name));
	bool is_free = !layout_find_item(draft->layout, original->name);

	item.source = original->source;
	item.stale_after = original->stale_after;
	item.unit = original->unit;
	item.format = original->format;
	item.options = original->options;
	return add_holder(reader, draft, is_free ? original->name : other_name, item);
}

/* Without a source, it has to take the commands that the file's item did. */
static bool can_stand_in(const struct item *item, const struct item *original)
{
	bool keeps_values = item_has_reading(item) || item_is_bar(item) ||
			    (item->min <= original->min && item->max >= original->max);

	return item_has_same_reading(item, original) &&
	       (original->source.topic || (keeps_values && item->internal == original->internal));
}

static const struct item *find_item(const struct reader *reader, const struct draft *draft)
{
	const char *name = reader_string(reader, "item", NULL);
	const struct item *original =
		name && draft->origin ? layout_find_item(draft->origin, name) : NULL;
	const struct item *namesake = original ? layout_find_item(draft->layout, name) : NULL;
	bool differs = original && !(namesake && can_stand_in(namesake, original));

	/* What was written for the file's item must go on hearing what that heard. */
	if (differs && original->source.topic)
		return keep_source(reader, draft, original);

	const struct item *item = draft_need_valued_item(reader, "item", draft, name);

	if (item && item->shows)
		reader_fail(reader, "item", "%s only shows other items; name one of those", name);
	else if (item && differs)
		reader_fail(reader, "item",
			    "%s must take the values that it does in the file, with the same "
			    "\"stale_after\" and no \"source\"",
			    name);
	else
		return item;
	return NULL;
}

const struct item *compared_item_read(const struct reader *reader, const struct draft *draft)
{
	if (reader_has(reader, "item") == reader_has(reader, "source")) {
		reader_fail(reader, NULL, "a comparison needs either \"item\" or \"source\"");
		return NULL;
	}
	return reader_has(reader, "item") ? find_item(reader, draft) : read_source(reader, draft);
}
