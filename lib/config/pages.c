#include "config/pages.h"

#include <stdio.h>
#include <string.h>

#include "config/placement.h"
#include "util/words.h"

void pages_refuse_untrusted(const struct reader *reader, const char *key)
{
	reader_fail(reader, key,
		    "a layout sent at run time may use this only if the display has "
		    "\"trusted_layouts\": true");
}

static size_t count_items(const struct reader *reader, size_t page_count)
{
	size_t count = 0;

	for (size_t i = 0; i < page_count; i++) {
		struct reader page = reader_element(reader, "pages", i);

		count += reader_array(&page, "items", MAX_SLOTS);
	}
	if (count > MAX_ITEMS)
		reader_fail(reader, "pages", "hold %zu items, and the limit is %d", count,
			    MAX_ITEMS);
	return reader_ok(reader) ? count : 0;
}

static void check_slot(const struct reader *reader, const struct display_config *config,
		       const struct item *item)
{
	if (item->slot >= config->slots)
		reader_fail(reader, NULL,
			    "would take slot %d, but this display has %d, counted from 0; move it "
			    "to another page, or set \"slots\" if the firmware has more",
			    item->slot, config->slots);
	for (const struct item *other = item->page->items; other < item; other++) {
		if (other->slot == item->slot)
			reader_fail(reader, NULL, "slot %d is taken by \"%s\"", item->slot,
				    other->name);
	}
}

static void add_item(const struct reader *reader, const struct display_config *config,
		     struct layout *layout, struct page *page)
{
	struct item *item = &layout->items[layout->item_count];

	item->page = page;
	item->index = layout->item_count;
	item->slot = (int)page->item_count;
	item_read(reader, config, item);
	if (!reader_ok(reader))
		return;

	const struct item *namesake = layout_find_item(layout, item->name);

	if (namesake)
		reader_fail(reader, "name", "page \"%s\" has an item of this name already",
			    namesake->page->name);
	check_slot(reader, config, item);
	json_object_set_new(layout->item_indexes, item->name,
			    json_integer((json_int_t)item->index));
	layout->item_count++;
	page->item_count++;
}

static void read_page_name(const struct reader *reader, const struct layout *layout,
			   struct page *page)
{
	const char *name = reader_string(reader, "name", NULL);

	if (!name)
		snprintf(page->name, sizeof(page->name), "page_%zu", layout->page_count + 1);
	else if (reader_check_name(reader, "name", name))
		snprintf(page->name, sizeof(page->name), "%s", name);
	if (strcmp(page->name, "next") == 0 || strcmp(page->name, "previous") == 0)
		reader_fail(reader, "name", "\"%s\" is reserved for turning pages", page->name);
	if (layout_find_page(layout, page->name))
		reader_fail(reader, "name", "there is a page \"%s\" already", page->name);
}

static void add_page(const struct reader *reader, const struct display_config *config,
		     struct layout *layout)
{
	const struct panel_model *model = config->model;
	struct page *page = &layout->pages[layout->page_count];

	reader_allow(reader, KEYS("name", "label", "background", "stored", "items"), NULL);
	read_page_name(reader, layout, page);
	page->label = reader_string(reader, "label", NULL);
	page->background = reader_int(reader, "background", 0, model_highest_background(model), -1);
	page->stored = reader_int(reader, "stored", 0, UINT8_MAX, -1);
	if (page->background >= 0 && !model->has_backgrounds)
		reader_fail(reader, "background", "%s %s has no backgrounds", article(model->name),
			    model->name);
	if (page->stored >= 0 && !model->has_project)
		reader_fail(reader, "stored", "%s %s has no stored pages", article(model->name),
			    model->name);
	page->items = &layout->items[layout->item_count];
	layout->page_count++;
	for (size_t i = 0; i < reader_array(reader, "items", MAX_SLOTS); i++) {
		struct reader item = reader_element(reader, "items", i);

		add_item(&item, config, layout, page);
	}
	if (reader_ok(reader))
		placement_check(reader, config, page);
}

static void read_bindings(const struct reader *reader, const struct display_config *config,
			  struct layout *layout, bool trusted)
{
	for (size_t i = 0; i < layout->page_count; i++) {
		struct reader page = reader_element(reader, "pages", i);

		for (size_t j = 0; j < layout->pages[i].item_count && reader_ok(reader); j++) {
			struct reader item = reader_element(&page, "items", j);

			if (!trusted && reader_has(&item, "source"))
				pages_refuse_untrusted(&item, "source");
			actions_read(&item, config, layout, trusted, &layout->pages[i].items[j]);
		}
	}
}

struct layout *pages_read(const struct reader *reader, const struct display_config *config,
			  bool trusted)
{
	struct layout *layout = xcalloc(1, sizeof(*layout));
	size_t page_count = reader_array(reader, "pages", MAX_PAGES);
	json_t *pages = reader_get(reader, "pages");

	layout->json = pages ? json_pack("{sO}", "pages", pages) : json_pack("{s[]}", "pages");
	layout->item_indexes = json_object();
	layout->pages = xcalloc(page_count, sizeof(*layout->pages));
	layout->items = xcalloc(count_items(reader, page_count), sizeof(*layout->items));
	for (size_t i = 0; i < page_count && reader_ok(reader); i++) {
		struct reader page = reader_element(reader, "pages", i);

		add_page(&page, config, layout);
	}
	read_bindings(reader, config, layout, trusted);
	if (reader_ok(reader))
		return layout;
	layout_free(layout);
	return NULL;
}
