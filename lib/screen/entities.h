/* The entities that a display shows as cards, on pages after its own. */
#pragma once

#include "screen/screen.h"

/*
 * {"title", "entities": [...]} as an object or JSON text. An entity that cannot be read is left
 * out: the rest is taken, and the result is false all the same, with an error that says so.
 */
bool screen_set_entities(struct screen *screen, json_t *input, struct error *error);
/* One entity of the list, as an object or JSON text. */
bool screen_update_entity(struct screen *screen, json_t *input, struct error *error);
/* Whoever sends the states can no longer be heard. */
void screen_forget_entity_states(struct screen *screen);
/* A new reference for screen_set_entities(), without the states. NULL if there are none. */
json_t *screen_save_entities(const struct screen *screen);
