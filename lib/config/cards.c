#include "config/cards.h"

#include <string.h>

#include "config/condition.h"
#include "config/guards.h"
#include "config/shows.h"
#include "config/styles.h"
#include "layout/cards/cards.h"
#include "layout/names.h"

static bool is_row(const struct reader *card)
{
	return json_object_get(card->object, "row") != NULL;
}

static size_t count_members(const struct reader *card)
{
	return is_row(card) ? reader_array(card, "row", MAX_ROW) : 1;
}

static struct reader member_of(const struct reader *card, size_t index)
{
	return is_row(card) ? reader_element(card, "row", index) : *card;
}

void cards_visit(const struct reader *page, item_visitor *visit, void *context)
{
	for (size_t i = 0; i < reader_array(page, "cards", MAX_ITEMS); i++) {
		struct reader card = reader_element(page, "cards", i);

		for (size_t j = 0; j < count_members(&card); j++) {
			struct reader member = member_of(&card, j);

			visit(&member, context);
		}
	}
}

/* Its value is only ever written, so its style or font is that of a text. */
static bool is_only_written(const struct item_type *type)
{
	return type->id == ITEM_TEXT || type->id == ITEM_NUMBER || item_type_needs_buttons(type);
}

static void read_member(const struct reader *reader, const struct display_config *config,
			struct card_item *member)
{
	const struct item *item = member->item;
	bool has_value = item->type->holds != HOLDS_NOTHING && item->type->id != ITEM_BUTTON;

	member->json = json_copy(reader->object);
	member->title = name_title(item->label, item->name);
	if (!has_value)
		reader_refuse(reader, KEYS("format", "words", "show_value"), item->type->name);
	if (item->type->id != ITEM_PICTURE && item->type->id != ITEM_GRAPH)
		reader_refuse(reader, KEYS("width", "height"), "card of this type");
	member->shown = shown_read(reader, item);
	/* A text's value has been through its format already. */
	if (item->format)
		member->shown.format = NULL;
	member->shows_value = reader_bool(reader, "show_value", has_value);
	member->has_lettering =
		is_only_written(item->type) &&
		reader_first_key(reader,
				 config->model->styles ? KEYS("style") : KEYS(LETTERING_KEYS));
	if (reader_get(reader, "style") && !config->looks_in_doubt)
		styles_check_number(reader, "style", config,
				    member->has_lettering ? item_type_get(ITEM_TEXT) : item->type,
				    item->style);
}

static void read_row_keys(const struct reader *reader)
{
	reader_allow(reader, KEYS("row", "label", "show_label", "name", "type", GUARD_CONDITIONS),
		     NULL);
	reader_choice(reader, "type", KEYS("row"), 0);
	if (count_members(reader) == 0)
		reader_fail(reader, "row", "needs a list of cards, in [ ]");
}

/* A row's guard holds for each of its cards that it can, beside any of the card's own. */
static void pass_guard_on(const struct reader *row, const char *key, const struct draft *draft,
			  struct card *card)
{
	json_t *guard = condition_read(row, key, draft, false) ? reader_get(row, key) : NULL;
	bool is_used = false;

	for (size_t i = 0; guard && i < card->count; i++) {
		json_t *json = card->items[i].json;
		json_t *own = json_object_get(json, key);

		if (strcmp(key, "enabled") == 0 && !item_takes_fingers(card->items[i].item))
			continue;
		json_object_set_new(json, key,
				    json_is_object(own) ? json_pack("{s[OO]}", "all", guard, own)
							: json_incref(guard));
		is_used = true;
	}
	if (guard && !is_used)
		reader_refuse(row, KEYS(key), "row with nothing to touch");
}

/* `next` and `end` are the page's items that no card has claimed yet. */
static void read_card(const struct reader *reader, const struct draft *draft, struct card *card,
		      const struct item **next, const struct item *end)
{
	card->is_row = is_row(reader);
	if (card->is_row)
		read_row_keys(reader);
	for (; card->count < count_members(reader) && *next < end; card->count++) {
		struct reader member = member_of(reader, card->count);

		card->items[card->count].item = (*next)++;
		read_member(&member, draft->config, &card->items[card->count]);
	}
	for (const char *const *key = KEYS(GUARD_CONDITIONS); card->is_row && *key; key++)
		pass_guard_on(reader, *key, draft, card);

	const char *label = reader_string(reader, "label", NULL);
	const char *name = reader_string(reader, "name", NULL);

	if (!reader_bool(reader, "show_label", true) || card->count == 0)
		label = "";
	else if (!label && !name)
		label = card->items->title;
	card->title = name_title(label, name);
}

static void read_page(const struct reader *reader, const struct draft *draft,
		      struct card_page *page)
{
	const struct display_config *config = draft->config;
	const struct item *next = page->page->items;
	const struct item *end = next + page->page->item_count;

	page->json = reader->object;
	page->has_cards = page->page->has_cards;
	page->title = page->page->label || reader_has(reader, "name")
			      ? name_title(page->page->label, page->page->name)
			      : name_title(config->label, config->name);
	page->count = reader_array(reader, "cards", MAX_ITEMS);
	page->cards = xcalloc(page->count, sizeof(*page->cards));
	for (size_t i = 0; i < page->count; i++) {
		struct reader card = reader_element(reader, "cards", i);

		read_card(&card, draft, &page->cards[i], &next, end);
	}
}

static void report_and_release_card(const struct reader *reader, struct card *card, int slots)
{
	if (card->has_no_room)
		reader_fail(
			reader, NULL,
			"has no room on a screen of this size with %d slot%s, beside the buttons "
			"that turn the pages",
			slots, slots == 1 ? "" : "s");
	for (size_t i = 0; i < card->count; i++) {
		struct reader member = member_of(reader, i);

		if (card->items[i].warning)
			reader_warn(&member, NULL, "%s", card->items[i].warning);
		json_decref(card->items[i].json);
		free(card->items[i].title);
	}
	free(card->title);
}

static void report_and_release(const struct reader *reader, struct card_page *page, int slots)
{
	for (size_t i = 0; i < page->count; i++) {
		struct reader card = reader_element(reader, "cards", i);

		report_and_release_card(&card, &page->cards[i], slots);
	}
	free(page->cards);
	free(page->title);
}

static void check_limits(const struct reader *reader, const json_t *pages)
{
	size_t items = 0;

	for (size_t i = 0; i < json_array_size(pages); i++)
		items += json_array_size(json_object_get(json_array_get(pages, i), "items"));
	if (!pages)
		reader_fail(reader, "pages", "this display has no room for a page of cards");
	else if (json_array_size(pages) > MAX_PAGES)
		reader_fail(reader, "pages", "the cards would fill %zu pages, and the limit is %d",
			    json_array_size(pages), MAX_PAGES);
	else if (items > MAX_ITEMS)
		reader_fail(
			reader, "pages",
			"the cards would take %zu items, with their captions and buttons, and the "
			"limit is %d",
			items, MAX_ITEMS);
}

json_t *cards_expand(const struct reader *reader, const struct draft *draft)
{
	const struct display_config *config = draft->config;
	size_t count = draft->written_pages;
	AUTO_FREE struct card_page *pages = xcalloc(count, sizeof(*pages));
	json_auto_t *plain = NULL;

	for (size_t i = 0; i < count; i++) {
		struct reader page = reader_element(reader, "pages", i);

		pages[i].page = &draft->layout->pages[i];
		read_page(&page, draft, &pages[i]);
	}
	if (reader_ok(reader)) {
		struct surface surface = display_config_surface(config, draft->slots);

		plain = cards_lay_out(&surface, pages, count);
	}
	for (size_t i = 0; i < count; i++) {
		struct reader page = reader_element(reader, "pages", i);

		report_and_release(&page, &pages[i], draft->slots);
	}
	if (reader_ok(reader))
		check_limits(reader, plain);
	return reader_ok(reader) ? json_pack("{sO}", "pages", plain) : NULL;
}
