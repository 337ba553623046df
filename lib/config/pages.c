#include "config/pages.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "config/placement.h"
#include "config/unknown_model.h"
#include "util/words.h"

void pages_refuse_untrusted(const struct reader *reader, const char *key)
{
	reader_fail(reader, key,
		    "a layout sent at run time may use this only if the display has "
		    "\"trusted_layouts\": true");
}

/* As the user might correct it: "Hall lamp" becomes hall_lamp. */
static char *corrected(const char *name)
{
	char *copy = xasprintf("%.*s", MAX_NAME_LENGTH, name);

	for (char *each = copy; *each; each++)
		*each = (char)(isalnum((unsigned char)*each) ? tolower((unsigned char)*each) : '_');
	return copy;
}

static void add_bad_name(struct draft *draft, const char *name)
{
	AUTO_FREE char *key = corrected(name);

	json_object_set_new(draft->bad_names, key, json_true());
}

bool draft_has_bad_name(const struct draft *draft, const char *name)
{
	if (json_object_size(draft->bad_names) == 0)
		return false;

	AUTO_FREE char *key = corrected(name);

	return json_object_get(draft->bad_names, key) != NULL;
}

static size_t count_items(const struct reader *reader, size_t page_count, struct draft *draft)
{
	size_t count = 0;

	for (size_t i = 0; i < page_count; i++) {
		struct reader page = reader_element(reader, "pages", i);

		reader_allow(&page, KEYS("name", "label", "background", "stored", "items"), NULL);

		size_t errors = reader_error_count(reader);

		count += reader_array(&page, "items", MAX_SLOTS);
		draft->lacks_items |= reader_error_count(reader) > errors;
	}
	return count;
}

static void check_slot(const struct reader *reader, const struct display_config *config,
		       struct item *item)
{
	if (!reader_keys_ok(reader, KEYS("slot"))) {
		item->slot = -1;
		return;
	}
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

static void add_item(const struct reader *reader, struct draft *draft, struct page *page)
{
	struct layout *layout = draft->layout;
	struct item *item = &layout->items[layout->item_count];
	size_t errors = reader_error_count(reader);

	item->page = page;
	item->index = layout->item_count++;
	item->slot = (int)page->item_count++;

	bool takes_values = item_read(reader, draft->config, item);
	const struct item *namesake = layout_find_item(layout, item->name);

	if (namesake && reader_keys_ok(reader, KEYS("name")))
		reader_fail(reader, "name", "page \"%s\" has an item of this name already",
			    namesake->page->name);
	if (reader_keys_ok(reader, KEYS("name")))
		json_object_set_new(layout->item_indexes, item->name,
				    json_integer((json_int_t)item->index));
	if (!takes_values || !reader_keys_ok(reader, KEYS("name")))
		add_bad_name(draft, item->name);
	check_slot(reader, draft->config, item);
	/* It may not be where it was meant to be, so it is left out of placement_check(). */
	item->look.hidden |= reader_error_count(reader) > errors;
}

static void read_page_name(const struct reader *reader, struct draft *draft, struct page *page)
{
	AUTO_FREE char *numbered = xasprintf("page_%zu", draft->layout->page_count + 1);
	const char *name = reader_string(reader, "name", numbered);

	snprintf(page->name, sizeof(page->name), "%s", name);
	if (!reader_check_name(reader, "name", name))
		add_bad_name(draft, name);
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
	page->items = &layout->items[layout->item_count];
	layout->page_count++;
	for (size_t i = 0; i < reader_array(reader, "items", MAX_SLOTS); i++) {
		struct reader item = reader_element(reader, "items", i);

		add_item(&item, draft, page);
	}
	if (reader_keys_ok(reader, KEYS("stored")) && !draft->config->looks_in_doubt)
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
	actions_read(reader, draft, item);
}

static void for_each_item(const struct reader *reader, const struct draft *draft,
			  void (*read)(const struct reader *reader, const struct draft *draft,
				       struct item *item))
{
	struct layout *layout = draft->layout;

	for (size_t i = 0; i < layout->page_count; i++) {
		struct reader page = reader_element(reader, "pages", i);

		for (size_t j = 0; j < layout->pages[i].item_count; j++) {
			struct reader item = reader_element(&page, "items", j);

			read(&item, draft, &layout->pages[i].items[j]);
		}
	}
}

static void read_pages(const struct reader *reader, struct draft *draft)
{
	struct layout *layout = draft->layout;
	size_t page_count = reader_array(reader, "pages", MAX_PAGES);
	size_t item_count = count_items(reader, page_count, draft);

	if (item_count > MAX_ITEMS) {
		reader_fail(reader, "pages", "hold %zu items, and the limit is %d", item_count,
			    MAX_ITEMS);
		return;
	}
	layout->pages = xcalloc(page_count, sizeof(*layout->pages));
	layout->items = xcalloc(item_count, sizeof(*layout->items));
	for (size_t i = 0; i < page_count; i++) {
		struct reader page = reader_element(reader, "pages", i);

		add_page(&page, draft);
	}
	for_each_item(reader, draft, find_targets);
	for_each_item(reader, draft, read_bindings);
}

struct layout *pages_read(const struct reader *reader, const struct display_config *config,
			  bool trusted)
{
	struct layout *layout = xcalloc(1, sizeof(*layout));
	json_auto_t *bad_names = json_object();
	struct draft draft = { config, layout, trusted, bad_names, .lacks_items = false };
	json_t *pages = reader_get(reader, "pages");

	/* The paths in a layout sent at run time do not say which display it is for. */
	if (!reader->parent)
		reader->status->subject = config->name;
	layout->json = pages ? json_pack("{sO}", "pages", pages) : json_pack("{s[]}", "pages");
	layout->item_indexes = json_object();
	read_pages(reader, &draft);
	if (reader_ok(reader))
		return layout;
	layout_free(layout);
	return NULL;
}
