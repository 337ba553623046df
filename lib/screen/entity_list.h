/* A list of entities, and the page of cards that it makes. For this folder only. */
#pragma once

#include "layout/entities/entity.h"

struct entity_list {
	char *title; /* or NULL */
	struct entity *entities;
	size_t count;
};

/* An item that was made for an entity. */
struct entity_item {
	size_t entity; /* its index in the list */
	const struct control *control;
	struct valid_name name;
};

/* The page, as a user would write it, and its items. */
struct entity_cards {
	json_t *page; /* NULL for an empty list */
	struct entity_item *items;
	size_t count;
};

/*
 * Returns false if it is refused whole. `left_out` counts the entities that could not be read, and
 * the error is then about the first. Those that are in `before` keep their traits.
 */
bool entity_list_read(json_t *json, const struct entity_list *before, struct entity_list *list,
		      size_t *left_out, struct error *error);
void entity_list_release(struct entity_list *list);
/* NULL if it is not in the list. */
struct entity *entity_list_find(const struct entity_list *list, const char *id);

/* `page` has the names that are taken, and what the display can do. */
struct entity_cards entity_cards_make(const struct entity_list *list, const char *page_name,
				      struct entity_page page);
void entity_cards_release(struct entity_cards *cards);
