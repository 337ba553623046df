#include "screen/entities.h"

#include <string.h>

#include "json/document.h"
#include "screen/internal.h"
#include "util/log.h"

/* Many entities change together when Home Assistant starts, and one new layout will do. */
#define TRAITS_DELAY MSEC(250)

static struct item_state *state_of(struct screen *screen, const struct entity_item *made)
{
	return &screen->states[layout_find_item(screen->layout, made->name.text)->index];
}

static void feed(struct screen *screen, const struct entity_item *made)
{
	struct item_state *state = state_of(screen, made);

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

/* New cards would take a button from under a finger, or a keypad from whoever is typing. */
static void on_traits_changed(void *context)
{
	struct screen *screen = context;
	struct error error;

	if (screen->dialog || screen->proposal.item || contacts_are_busy(screen)) {
		timer_start(&screen->traits_timer, TRAITS_DELAY);
	} else if (layouts_follow_entities(screen, &screen->entities, &error)) {
		entities_feed_all(screen);
		screen_announce(screen, SCREEN_ENTITIES);
	} else {
		log_warning("%s: an entity has changed, but keeps its cards: %s",
			    screen->config->name, error.text);
	}
}

void entities_init(struct screen *screen)
{
	timer_init(&screen->traits_timer, screen->timers, on_traits_changed, screen);
}

void entities_release(struct screen *screen)
{
	timer_stop(&screen->traits_timer);
	entity_list_release(&screen->entities);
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
	if (!json_equal(entity->traits, before.traits) && !timer_is_running(&screen->traits_timer))
		timer_start(&screen->traits_timer, TRAITS_DELAY);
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

/* Until its answer has come, the entity still has the old value there. */
static const struct value *wanted_of_partner(struct screen *screen, const struct entity_item *made)
{
	for (size_t i = 0; i < screen->entity_cards.count; i++) {
		const struct entity_item *other = &screen->entity_cards.items[i];

		if (other->entity == made->entity &&
		    control_is_partner(made->control, other->control) &&
		    expectation_fallback(state_of(screen, other)))
			return &state_of(screen, other)->value;
	}
	return NULL;
}

static bool send_call(struct screen *screen, const struct entity_item *made,
		      const struct value *value)
{
	json_auto_t *call = entity_call(&screen->entities.entities[made->entity], made->control,
					value, wanted_of_partner(screen, made));
	AUTO_FREE char *payload = call ? json_dumps(call, JSON_PLAIN) : NULL;
	bool dropped = false;

	if (payload)
		screen_emit(screen, &(struct screen_event){ SCREEN_CALL, .payload = payload,
							    .dropped = &dropped });
	return payload && !dropped;
}

/* A device that is slow, or that moves, must not be sent every value on the way. */
bool entities_take_touch(struct screen *screen, const struct item *item, enum touch_kind kind,
			 const struct value *value)
{
	for (size_t i = 0; i < screen->entity_cards.count; i++) {
		const struct entity_item *made = &screen->entity_cards.items[i];

		if (strcmp(made->name.text, item->name) != 0)
			continue;
		return kind == TOUCH_SETTLE
			       ? send_call(screen, made, value)
			       : entity_is_available(&screen->entities.entities[made->entity]);
	}
	return true;
}
