#include "screen/entity_list.h"

#include <string.h>

#include "json/reader.h"

struct entity *entity_list_find(const struct entity_list *list, const char *id)
{
	for (size_t i = 0; i < list->count; i++) {
		if (strcmp(list->entities[i].id, id) == 0)
			return &list->entities[i];
	}
	return NULL;
}

static bool add_entity(struct entity_list *list, const struct entity_list *before, json_t *message,
		       struct error *error)
{
	const char *id = entity_id_of(message, error);

	if (!id)
		return false;
	if (entity_list_find(list, id))
		return error_set(error, ERROR_INVALID_VALUE, "%s is in the list already", id);
	list->entities[list->count] = entity_read(message, entity_list_find(before, id));
	list->count++;
	return true;
}

/* A template can turn a title such as 101 into a number. */
static char *read_title(const struct reader *reader)
{
	json_t *title = reader_get(reader, "title");

	if (json_is_object(title) || json_is_array(title))
		reader_fail(reader, "title", "must be text, in double quotes");
	return title && *input_print(title).text ? xstrdup(input_print(title).text) : NULL;
}

bool entity_list_read(json_t *json, const struct entity_list *before, struct entity_list *list,
		      size_t *left_out, struct error *error)
{
	struct reader_status status = { .error = error, .code = ERROR_INVALID_VALUE };
	struct reader reader = reader_root(&status, json);

	reader_allow(&reader, KEYS("title", "entities"), NULL);
	reader_require(&reader, "entities");

	size_t count = reader_array(&reader, "entities", MAX_ENTITIES);

	*list = (struct entity_list){ .title = read_title(&reader) };
	*left_out = 0;
	if (!reader_ok(&reader))
		return false;
	list->entities = xcalloc(count, sizeof(*list->entities));
	for (size_t i = 0; i < count; i++) {
		struct error cause;

		if (!add_entity(list, before, json_array_get(reader_get(&reader, "entities"), i),
				&cause) &&
		    (*left_out)++ == 0)
			error_set(error, cause.code, "entities[%zu]: %s", i, cause.text);
	}
	/* It is no list of entities at all, and must not pass for an empty one. */
	return count == 0 || list->count > 0;
}

void entity_list_release(struct entity_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		entity_release(&list->entities[i]);
	free(list->entities);
	free(list->title);
	*list = (struct entity_list){ 0 };
}

struct collector {
	struct entity_cards cards;
	size_t entity;
};

static void collect(void *context, const struct control *control, struct valid_name name)
{
	struct collector *collector = context;
	struct entity_cards *cards = &collector->cards;

	cards->items = xrealloc(cards->items, cards->count + 1, sizeof(*cards->items));
	cards->items[cards->count++] = (struct entity_item){ collector->entity, control, name };
}

struct entity_cards entity_cards_make(const struct entity_list *list, const char *page_name,
				      struct entity_page page)
{
	struct collector collector = { 0 };

	if (list->count == 0)
		return collector.cards;
	page.cards = json_array();
	page.added = collect;
	page.context = &collector;
	for (; collector.entity < list->count; collector.entity++)
		entity_add_cards(&list->entities[collector.entity], &page);
	collector.cards.page = json_pack("{ss ss* so}", "name", page_name, "label", list->title,
					 "cards", page.cards);
	return collector.cards;
}

void entity_cards_release(struct entity_cards *cards)
{
	json_decref(cards->page);
	free(cards->items);
	*cards = (struct entity_cards){ 0 };
}
