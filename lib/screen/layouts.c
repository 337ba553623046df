/*
 * Which layout is in use. Its base is the file's, or one that was sent. That is laid out again if
 * there are entities to follow it, or if the display has fewer slots than its cards were given.
 */
#include <string.h>

#include "config/pages.h"
#include "config/rules.h"
#include "layout/pins.h"
#include "screen/command.h"
#include "screen/internal.h"
#include "screen/persist.h"
#include "util/log.h"
#include "util/words.h"

#define ENTITIES_PAGE "entities"
#define LARGE_SCREEN 480 /* pixels across */

static const struct layout *base_of(const struct screen *screen, const struct layout *own)
{
	return own ? own : screen->config->layout;
}

static struct entity_cards make_entity_cards(const struct screen *screen,
					     const struct entity_list *list,
					     const struct layout *base)
{
	json_auto_t *items = json_object();
	json_auto_t *pages = json_object();

	for (size_t i = 0; list->count > 0 && i < base->item_count; i++)
		name_take(items, base->items[i].name, "");
	for (size_t i = 0; i < base->page_count; i++)
		name_take(pages, base->pages[i].name, "");
	return entity_cards_make(
		list, name_take(pages, ENTITIES_PAGE, "").text,
		(struct entity_page){ .taken = items,
				      .has_spare_room = screen->slots > BASIC_SLOTS &&
							screen->config->width >= LARGE_SCREEN,
				      .has_touch = screen->config->has_touch });
}

/* The base has been read before, with its own rights and its warnings. */
static struct layout *read_again(const struct screen *screen, const struct layout *base,
				 json_t *entities_page, struct error *error)
{
	json_t *pages = json_copy(json_object_get(base->json, "pages"));
	json_auto_t *json = json_copy(base->json);
	struct reader_status status = { error, ERROR_INVALID_LAYOUT, .quiet = true };
	struct reader reader = reader_root(&status, json);

	json_object_set_new(json, "pages", pages);
	if (entities_page)
		json_array_append(pages, entities_page);

	struct layout *layout = pages_read_for_slots(&reader, screen->config, true, screen->slots);
	const char *first = json_string_value(json_object_get(entities_page, "name"));
	bool has_entities = false;

	if (!layout) {
		error_prefix(error, "%s",
			     entities_page ? "too many entities for this display"
					   : "too few slots");
		return NULL;
	}
	for (size_t i = 0; first && i < layout->page_count; i++) {
		has_entities |= strcmp(layout->pages[i].name, first) == 0;
		layout->pages[i].has_entities = has_entities;
	}
	json_decref(layout->json);
	layout->json = json_incref(base->json);
	return layout;
}

/* Sets `derived` to NULL if the base will do as it is. */
static bool derive(const struct screen *screen, const struct layout *base, json_t *entities_page,
		   struct layout **derived, struct error *error)
{
	bool is_needed = entities_page || (base->expanded && screen->slots < screen->config->slots);

	*derived = is_needed ? read_again(screen, base, entities_page, error) : NULL;
	return *derived || !is_needed;
}

/* Takes over all three. */
static void adopt(struct screen *screen, struct layout *own, struct layout *derived,
		  struct entity_cards cards)
{
	struct layout *previous_own = screen->own_layout == own ? NULL : screen->own_layout;
	struct layout *previous_derived = screen->derived_layout;

	screen->own_layout = own;
	screen->derived_layout = derived;
	/* The touches that this ends may still call an entity of the old cards. */
	item_states_adopt_layout(screen, derived ? derived : base_of(screen, own));
	entity_cards_release(&screen->entity_cards);
	screen->entity_cards = cards;
	layout_free(previous_derived);
	layout_free(previous_own);
}

static bool turns_pages(const json_t *action)
{
	const char *page = json_string_value(json_object_get(action, "page"));

	for (size_t i = 0; i < json_array_size(action); i++) {
		if (turns_pages(json_array_get(action, i)))
			return true;
	}
	return page && word_is_among(page, KEYS("next", "previous"));
}

static bool has_way_on(const struct layout *base)
{
	for (size_t i = 0; i < base->item_count * TOUCH_KIND_COUNT; i++) {
		if (turns_pages(base->items[i / TOUCH_KIND_COUNT].actions[i % TOUCH_KIND_COUNT]))
			return true;
	}
	return base->page_count == 0 || base->expanded;
}

static void warn_if_out_of_reach(const struct screen *screen, const struct layout *base)
{
	const struct display_config *config = screen->config;

	if (!screen->entity_cards.page || screen->turn_after)
		return;
	if (display_turn_after(config, screen->layout))
		log_warning("%s: the pages " WHY_NO_TURN, config->name);
	else if (config->has_touch && !has_way_on(base))
		log_warning(
			"%s: nothing on the panel leads to the entities; give a button of its own "
			"pages the action {\"page\": \"next\"}",
			config->name);
}

/* Takes over `own` if it succeeds. */
static bool try_base(struct screen *screen, struct layout *own, const struct entity_list *list,
		     struct error *error)
{
	struct entity_cards cards = make_entity_cards(screen, list, base_of(screen, own));
	struct layout *derived = NULL;

	if (!derive(screen, base_of(screen, own), cards.page, &derived, error)) {
		entity_cards_release(&cards);
		return false;
	}
	adopt(screen, own, derived, cards);
	entities_feed_all(screen);
	warn_if_out_of_reach(screen, base_of(screen, own));
	return true;
}

/* For a change that cannot be refused. */
static void force_base(struct screen *screen, struct layout *own)
{
	struct error error;

	if (try_base(screen, own, &screen->entities, &error))
		return;
	log_warning("%s: some cards are not shown: %s", screen->config->name, error.text);
	if (!try_base(screen, own, &(struct entity_list){ 0 }, &error))
		adopt(screen, own, NULL, (struct entity_cards){ 0 });
}

void layouts_init(struct screen *screen)
{
	screen->slots = screen->config->slots;
	force_base(screen, NULL);
}

void layouts_release(struct screen *screen)
{
	entity_cards_release(&screen->entity_cards);
	layout_free(screen->derived_layout);
	layout_free(screen->own_layout);
}

bool layouts_follow_entities(struct screen *screen, const struct entity_list *list,
			     struct error *error)
{
	const struct layout *base = base_of(screen, screen->own_layout);
	struct entity_cards cards = make_entity_cards(screen, list, base);
	struct layout *derived = NULL;
	bool is_same = cards.page ? json_equal(cards.page, screen->entity_cards.page)
				  : !screen->entity_cards.page;

	if (is_same || !derive(screen, base, cards.page, &derived, error)) {
		entity_cards_release(&cards);
		return is_same;
	}
	adopt(screen, screen->own_layout, derived, cards);
	warn_if_out_of_reach(screen, base);
	return true;
}

bool screen_set_layout(struct screen *screen, json_t *input, struct error *error)
{
	json_auto_t *sent = request_unwrap(input, error);
	json_auto_t *json = pins_fill_in(sent, screen->layout);
	json_auto_t *handed_out = pins_hide(screen->layout->json);
	struct reader_status status = { .error = error,
					.code = ERROR_INVALID_LAYOUT,
					.failed = !json };
	struct reader reader = reader_root(&status, json);

	/* Sending back what is there, sources and all, takes no rights. */
	if (json && (json_equal(json, screen->layout->json) || json_equal(sent, handed_out)))
		return true;
	reader_allow(&reader, KEYS("pages", RULE_LISTS, "$schema"), NULL);
	reader_require(&reader, "pages");

	struct layout *layout =
		pages_read(&reader, screen->config, screen->config->trusted_layouts);

	if (layout && try_base(screen, layout, &screen->entities, error))
		return true;
	layout_free(layout);
	error->code = ERROR_INVALID_LAYOUT;
	return false;
}

void screen_reset_layout(struct screen *screen)
{
	if (screen->own_layout)
		force_base(screen, NULL);
}

bool screen_has_own_layout(const struct screen *screen)
{
	return screen->own_layout != NULL;
}

int screen_slots(const struct screen *screen)
{
	return screen->slots;
}

void screen_report_slots(struct screen *screen, int slots)
{
	slots = CLAMP(slots, 1, screen->config->slots);
	if (slots == screen->slots)
		return;
	screen->slots = slots;
	if (screen->layout->expanded)
		force_base(screen, screen->own_layout);
}
