#include "config/pages.h"

#include <stdio.h>
#include <string.h>

#include "config/cards.h"
#include "config/condition.h"
#include "config/guards.h"
#include "config/placement.h"
#include "config/rules.h"
#include "config/shows.h"
#include "config/unknown_model.h"
#include "layout/names.h"
#include "util/words.h"

struct item_count {
	size_t items;
	size_t sources; /* in conditions */
};

static void count_item(const struct reader *reader, void *context)
{
	struct item_count *count = context;

	count->items++;
	/* Its parent may be a row. */
	for (const char *const *key = KEYS(GUARD_CONDITIONS); *key; key++)
		count->sources +=
			condition_count_sources(json_object_get(reader->object, *key)) +
			condition_count_sources(json_object_get(reader->parent->object, *key));
}

static void visit_items(const struct reader *page, item_visitor *visit, void *context)
{
	if (reader_has(page, "cards")) {
		cards_visit(page, visit, context);
		return;
	}
	for (size_t i = 0; i < reader_array(page, "items", MAX_SLOTS); i++) {
		struct reader item = reader_element(page, "items", i);

		visit(&item, context);
	}
}

static struct item_count count_items(const struct reader *reader, size_t page_count,
				     struct draft *draft)
{
	struct item_count count = { .sources = rules_count_sources(reader, draft->config) };

	for (size_t i = 0; i < page_count; i++) {
		struct reader page = reader_element(reader, "pages", i);

		reader_allow(&page,
			     KEYS("name", "label", "background", "stored", "items", "cards",
				  "hidden", "pin"),
			     NULL);

		size_t errors = reader_error_count(reader);

		visit_items(&page, count_item, &count);
		draft->lacks_items |= reader_error_count(reader) > errors;
	}
	return count;
}

static void check_slot(const struct reader *reader, const struct display_config *config,
		       struct item *item)
{
	if (!reader_keys_ok(reader, KEYS("slot")))
		item->slot = NO_SLOT;
	if (item->slot == NO_SLOT)
		return;
	if (item->slot >= config->slots) {
		reader_fail(reader, NULL,
			    "would take slot %d, but this display has %d, counted from 0; move it "
			    "to another page, or set \"slots\" if the firmware has more",
			    item->slot, config->slots);
		return;
	}
	for (const struct item *other = item->page->items; other < item; other++) {
		if (other->slot == item->slot) {
			reader_fail(reader, NULL, "slot %d is taken by \"%s\"", item->slot,
				    other->name);
			return;
		}
	}
}

/* To the last page so far. */
static void add_item(const struct reader *reader, void *context)
{
	struct draft *draft = context;
	struct layout *layout = draft->layout;
	struct page *page = &layout->pages[layout->page_count - 1];
	struct item *item = &layout->items[layout->item_count];
	size_t errors = reader_error_count(reader);

	item->page = page;
	item->index = layout->item_count++;
	item->slot = draft->next_slot;
	page->item_count++;

	bool takes_values = item_read(reader, draft->config, item);
	const struct item *namesake = layout_find_item(layout, item->name);

	draft->next_slot += item->slot != NO_SLOT;
	if (namesake && reader_keys_ok(reader, KEYS("name")))
		reader_fail(reader, "name", "page \"%s\" has an item of this name already",
			    namesake->page->name);
	if (reader_keys_ok(reader, KEYS("name")))
		json_object_set_new(layout->item_indexes, item->name,
				    json_integer((json_int_t)item->index));
	if (!takes_values || !reader_keys_ok(reader, KEYS("name")))
		draft_add_bad_name(draft, item->name);
	check_slot(reader, draft->config, item);
	/* It may not be where it was meant to be, so it is left out of placement_check(). */
	item->look.hidden |= reader_error_count(reader) > errors;
}

static void read_page_name(const struct reader *reader, struct draft *draft, struct page *page)
{
	struct valid_name numbered = name_of_page_at(draft->layout->page_count);
	const char *name = reader_string(reader, "name", numbered.text);

	snprintf(page->name, sizeof(page->name), "%s", name);
	if (!reader_check_name(reader, "name", name))
		draft_add_bad_name(draft, name);
	else if (strcmp(name, "next") == 0 || strcmp(name, "previous") == 0)
		reader_fail(reader, "name", "\"%s\" is reserved for turning pages", name);
	else if (layout_find_page(draft->layout, name))
		reader_fail(reader, "name", "there is a page \"%s\" already", name);
}

static void read_page_keys(const struct reader *reader, const struct panel_model *model,
			   struct page *page)
{
	page->label = reader_string(reader, "label", NULL);
	page->background = reader_int(reader, "background", 0, model_highest_background(model), -1);
	page->stored = reader_int(reader, "stored", 0, UINT8_MAX, -1);
	page->has_cards = reader_has(reader, "cards");
	if (page->has_cards)
		reader_refuse(reader, KEYS("items", "stored"), "page with \"cards\"");
	if (page->background >= 0 && !model->has_backgrounds)
		reader_fail(reader, "background", "%s %s has no backgrounds", article(model->name),
			    model->name);
	if (page->stored >= 0 && !model->has_project && !model_is_unknown(model))
		reader_fail(reader, "stored", "%s %s has no stored pages", article(model->name),
			    model->name);
}

static void add_page(const struct reader *reader, struct draft *draft)
{
	struct layout *layout = draft->layout;
	struct page *page = &layout->pages[layout->page_count];

	read_page_name(reader, draft, page);
	read_page_keys(reader, draft->config->model, page);
	guards_read_page(reader, draft->config, page);
	page->items = &layout->items[layout->item_count];
	layout->page_count++;
	draft->next_slot = 0;
	visit_items(reader, add_item, draft);
	if (!page->has_cards && reader_keys_ok(reader, KEYS("stored")) &&
	    !draft->config->looks_in_doubt)
		placement_check(reader, draft->config, page);
}

static void find_targets(const struct reader *reader, const struct draft *draft,
			 struct item *item UNUSED)
{
	actions_find_targets(reader, draft);
}

static void read_bindings(const struct reader *reader, const struct draft *draft, struct item *item)
{
	if (!draft->trusted && reader_has(reader, "source"))
		pages_refuse_untrusted(reader, "source");
	shows_read(reader, draft, item);
	actions_read(reader, draft, item);
}

struct item_walk {
	const struct draft *draft;
	void (*read)(const struct reader *reader, const struct draft *draft, struct item *item);
	struct item *next;
	struct item *end;
};

static void read_next_item(const struct reader *reader, void *context)
{
	struct item_walk *walk = context;

	if (walk->next < walk->end)
		walk->read(reader, walk->draft, walk->next++);
}

static void for_each_item(const struct reader *reader, const struct draft *draft,
			  void (*read)(const struct reader *reader, const struct draft *draft,
				       struct item *item))
{
	for (size_t i = 0; i < draft->written_pages; i++) {
		const struct page *page = &draft->layout->pages[i];
		struct reader page_reader = reader_element(reader, "pages", i);
		struct item_walk walk = { draft, read, page->items,
					  page->items + page->item_count };

		visit_items(&page_reader, read_next_item, &walk);
	}
}

/* Actions can name the pages that the cards have added. They stay empty here. */
static void name_added_pages(struct layout *layout)
{
	json_t *pages = json_object_get(layout->expanded, "pages");

	for (size_t i = 0; i < json_array_size(pages); i++) {
		const char *name =
			json_string_value(json_object_get(json_array_get(pages, i), "name"));

		if (!layout_find_page(layout, name))
			snprintf(layout->pages[layout->page_count++].name,
				 sizeof(layout->pages->name), "%s", name);
	}
}

/* Which pages the cards would have added is not known, so none is said to be missing. */
static void excuse_added_pages(struct draft *draft)
{
	for (size_t i = 0; i < draft->written_pages; i++) {
		const struct page *page = &draft->layout->pages[i];

		for (size_t number = 2; page->has_cards && number <= page->item_count; number++) {
			AUTO_FREE char *name = xasprintf("%s_%zu", page->name, number);

			draft_add_bad_name(draft, name);
		}
	}
}

static void read_pages(const struct reader *reader, struct draft *draft)
{
	struct layout *layout = draft->layout;
	size_t page_count = reader_array(reader, "pages", MAX_PAGES);
	struct item_count count = count_items(reader, page_count, draft);
	bool has_cards = false;

	if (count.items > MAX_ITEMS) {
		reader_fail(reader, "pages", "hold %zu items, and the limit is %d", count.items,
			    MAX_ITEMS);
		return;
	}
	for (size_t i = 0; i < page_count; i++) {
		struct reader page = reader_element(reader, "pages", i);

		has_cards |= reader_has(&page, "cards");
	}
	layout->pages = xcalloc(has_cards ? MAX_PAGES : page_count, sizeof(*layout->pages));
	draft->item_capacity = count.items + MIN(count.sources, MAX_CONDITION_SOURCES);
	layout->items = xcalloc(draft->item_capacity, sizeof(*layout->items));
	for (; draft->written_pages < page_count; draft->written_pages++) {
		struct reader page = reader_element(reader, "pages", draft->written_pages);

		add_page(&page, draft);
	}
	if (page_count > 0 && !layout_home_page(layout))
		reader_fail(reader, "pages",
			    "one must have no \"pin\", for the display to start on");
	for_each_item(reader, draft, find_targets);
	rules_find_targets(reader, draft);
	if (has_cards)
		layout->expanded = cards_expand(reader, draft);
	if (layout->expanded)
		name_added_pages(layout);
	else
		excuse_added_pages(draft);
	for_each_item(reader, draft, read_bindings);
	for_each_item(reader, draft, guards_read_item);
	rules_read(reader, draft);
}

/* The file's rules and alarms go with every layout, and so are no part of any. */
static json_t *keep_written(const struct reader *reader, const struct display_config *config)
{
	json_t *pages = reader_get(reader, "pages");
	json_t *json = pages ? json_pack("{sO}", "pages", pages) : json_pack("{s[]}", "pages");

	for (const char *const *key = KEYS(RULE_LISTS); *key; key++) {
		if (reader->object != config->json && reader_get(reader, *key))
			json_object_set(json, *key, reader_get(reader, *key));
	}
	return json;
}

/* Cards stay items without a place. */
static struct layout *read_as_written(const struct reader *reader,
				      const struct display_config *config, bool trusted, int slots)
{
	struct layout *layout = xcalloc(1, sizeof(*layout));
	json_auto_t *bad_names = json_object();
	struct draft draft = { config, layout, trusted, slots, .bad_names = bad_names };

	layout->json = keep_written(reader, config);
	layout->item_indexes = json_object();
	layout->condition_indexes = json_object();
	layout->rule_indexes = json_object();
	read_pages(reader, &draft);
	if (reader_ok(reader))
		return layout;
	layout_free(layout);
	return NULL;
}

struct layout *pages_read_for_slots(const struct reader *reader,
				    const struct display_config *config, bool trusted, int slots)
{
	struct layout *written = read_as_written(reader, config, trusted, slots);
	struct error error;
	struct reader_status status = { .error = &error, .quiet = true };

	if (!written || !written->expanded)
		return written;
	json_object_update_missing(written->expanded, written->json);

	struct reader plain = reader_root(&status, written->expanded);
	struct layout *layout = read_as_written(&plain, config, trusted, slots);

	if (layout) {
		layout->expanded = layout->json;
		layout->json = json_incref(written->json);
	} else {
		reader_fail(reader, "pages", "the cards could not be laid out: %s", error.text);
	}
	layout_free(written);
	return layout;
}

struct layout *pages_read(const struct reader *reader, const struct display_config *config,
			  bool trusted)
{
	/* The paths in a layout sent at run time do not say which display it is for. */
	if (!reader->parent)
		reader->status->subject = config->name;

	struct layout *layout = pages_read_for_slots(reader, config, trusted, config->slots);

	if (layout && display_turn_after(config, layout) && !display_can_turn(config, layout))
		reader_warn(reader, "pages", WHY_NO_TURN);
	return layout;
}
