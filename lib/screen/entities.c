#include "screen/entities.h"

#include <string.h>

#include "json/document.h"
#include "screen/internal.h"

static void feed(struct screen *screen, const struct entity_item *made)
{
	struct item_state *state =
		&screen->states[layout_find_item(screen->layout, made->name.text)->index];

	if (!state->reading)
		return;

	json_auto_t *input = entity_value(&screen->entities.entities[made->entity], made->control,
					  screen->config->decimal_comma);
	struct value value = convert_nothing(state->item);
	struct error unused;

	if (!input || convert_to_reading(state->item, input, &value, &unused) != CONVERTED)
		value.kind = VALUE_NONE;
	reading_take(state->reading, &value, &unused);
}

void entities_feed_all(struct screen *screen)
{
	for (size_t i = 0; i < screen->entity_cards.count; i++)
		feed(screen, &screen->entity_cards.items[i]);
}

/* As another program's message, so that one odd member cannot lose the others. */
static json_t *unwrap(json_t *input, struct error *error)
{
	if (!json_is_string(input))
		return json_incref(input);
	return document_parse_foreign(json_string_value(input), json_string_length(input), error);
}

bool screen_set_entities(struct screen *screen, json_t *input, struct error *error)
{
	json_auto_t *json = unwrap(input, error);
	struct entity_list list = { 0 };
	size_t left_out = 0;

	if (!json || !entity_list_read(json, &screen->entities, &list, &left_out, error) ||
	    !layouts_follow_entities(screen, &list, error)) {
		entity_list_release(&list);
		return false;
	}
	entity_list_release(&screen->entities);
	screen->entities = list;
	entities_feed_all(screen);
	screen_announce(screen, SCREEN_ENTITIES);
	return left_out == 0 ||
	       error_prefix(error, "took the list, but left out %zu of its entities", left_out);
}

/* If the new cards do not fit, the old ones stay, and show the new state. */
static bool follow_traits(struct screen *screen, struct entity *entity, const struct entity *before,
			  struct error *error)
{
	bool fits = layouts_follow_entities(screen, &screen->entities, error);

	if (!fits) {
		json_decref(entity->traits);
		entity->traits = json_incref(before->traits);
	}
	entities_feed_all(screen);
	screen_announce(screen, SCREEN_ENTITIES);
	return fits;
}

bool screen_update_entity(struct screen *screen, json_t *input, struct error *error)
{
	json_auto_t *message = unwrap(input, error);
	const char *id = message ? entity_id_of(message, error) : NULL;
	struct entity *entity = id ? entity_list_find(&screen->entities, id) : NULL;

	if (!entity)
		return id && error_set(error, ERROR_UNKNOWN_ITEM,
				       "%s is not in the list that was sent to entities/set", id);

	CLEANUP(entity_release) struct entity before = *entity;

	*entity = entity_read(message, &before);
	if (!json_equal(entity->traits, before.traits))
		return follow_traits(screen, entity, &before, error);
	for (size_t i = 0; i < screen->entity_cards.count; i++) {
		if (&screen->entities.entities[screen->entity_cards.items[i].entity] == entity)
			feed(screen, &screen->entity_cards.items[i]);
	}
	return true;
}

void screen_forget_entity_states(struct screen *screen)
{
	for (size_t i = 0; i < screen->entities.count; i++) {
		json_decref(screen->entities.entities[i].state);
		screen->entities.entities[i].state = NULL;
	}
	entities_feed_all(screen);
}

json_t *screen_save_entities(const struct screen *screen)
{
	if (screen->entities.count == 0)
		return NULL;

	json_t *entities = json_array();

	for (size_t i = 0; i < screen->entities.count; i++)
		json_array_append_new(entities, entity_save(&screen->entities.entities[i]));
	return json_pack("{ss* so}", "title", screen->entities.title, "entities", entities);
}

static bool send_call(struct screen *screen, const struct entity_item *made,
		      const struct value *value)
{
	json_auto_t *call =
		entity_call(&screen->entities.entities[made->entity], made->control, value);
	AUTO_FREE char *payload = call ? json_dumps(call, JSON_PLAIN) : NULL;
	bool dropped = false;

	if (payload)
		screen_emit(screen, &(struct screen_event){ SCREEN_CALL, .payload = payload,
							    .dropped = &dropped });
	return payload && !dropped;
}

bool entities_call(struct screen *screen, const struct item *item, const struct value *value)
{
	for (size_t i = 0; i < screen->entity_cards.count; i++) {
		const struct entity_item *made = &screen->entity_cards.items[i];

		if (strcmp(made->name.text, item->name) == 0)
			return send_call(screen, made, value);
	}
	return true;
}
