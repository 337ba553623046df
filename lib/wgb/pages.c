/* A project's pages and controls, as pages and items. */
#include <string.h>

#include "util/words.h"
#include "util/log.h"
#include "wgb/internal.h"

#define MAX_LABEL_LENGTH 60

struct pages {
	const json_t *project;
	const struct panel_model *model;
	bool live;
	json_t *page_names;
	json_t *item_names;
	uint64_t slots_of_any_page;
	uint64_t slots_of_this_page;
};

/* GUI Builder calls a control "<kind>_<style>_<count>". Returns the kind of one still so called. */
static char *kind_in_default_name(const char *title, int style)
{
	AUTO_FREE char *middle = xasprintf("_%d_", style);
	size_t end = strlen(title);
	size_t count = end;

	while (count > 0 && title[count - 1] >= '0' && title[count - 1] <= '9')
		count--;
	if (count == end || count <= strlen(middle) ||
	    strncmp(title + count - strlen(middle), middle, strlen(middle)) != 0)
		return NULL;
	return xasprintf("%.*s", (int)(count - strlen(middle)), title);
}

/* A name that the designer chose also becomes the label. A caption is named for what it says. */
static void name_item(struct pages *pages, json_t *item, const json_t *control,
		      const struct item_type *type, int style)
{
	const char *title = field_text(control, "controlName");
	AUTO_FREE char *kind = kind_in_default_name(title, style);
	struct name caption = name_from(field_text(control, "defaultTextValue"));
	struct name name = name_from(kind ? kind : title);

	if (kind && type->holds == HOLDS_TEXT && caption.text[0])
		name = caption;
	json_object_set_new(item, "name", name_claim(pages->item_names, name, type->name));
	json_object_set_new(item, "type", json_string(type->name));
	if (!kind && *title)
		json_object_set_new(item, "label", printable_string(title, MAX_LABEL_LENGTH));
}

static void place_item(json_t *item, const json_t *control, int style)
{
	int x = 0;
	int y = 0;

	field_int(control, "PosX", INT16_MIN, INT16_MAX, &x);
	field_int(control, "PosY", INT16_MIN, INT16_MAX, &y);
	set_int(item, "x", x);
	set_int(item, "y", y);
	set_int(item, "style", style);
}

/* The user's units start out as the style's own figures, such as those on a dial. */
static void scale_item(json_t *item, const struct item_type *type, struct range range)
{
	const char *name = field_text(item, "name");

	if (range.kind == RANGE_INVALID)
		log_warning("%s: its range in the project is not a rising one of whole numbers up "
			    "to 65535, so check its \"range\"",
			    name);
	if (range.kind == RANGE_INVALID || range.kind == RANGE_ABSENT)
		return;
	set_int(item, "min", range.min);
	set_int(item, "max", range.max);
	if (range.kind == RANGE_NEGATIVE)
		log_warning("%s: %s %s is sent no value below 0, so check its \"range\"", name,
			    article(type->name), type->name);
	else if (range.min != 0 || range.max != type->highest)
		json_object_set_new(item, "range", json_pack("[ii]", range.min, range.max));
}

static void fill_item(const struct pages *pages, json_t *item, const json_t *control,
		      const struct item_type *type, int style)
{
	const char *text = field_text(control, "defaultTextValue");
	struct range range = wgb_range(pages->project, type, style);
	int value;

	scale_item(item, type, range);
	if (type->holds == HOLDS_TEXT && *text)
		json_object_set_new(item, "value",
				    printable_string(text, pages->model->text_length));
	if (type->holds == HOLDS_TEXT || type->holds == HOLDS_NOTHING ||
	    type->touch == TOUCH_MOMENTARY ||
	    !field_int(control, "value", range.min, range.max, &value) || value == range.min)
		return;
	json_object_set_new(item, "value",
			    type->holds == HOLDS_BOOLEAN ? json_true() : json_integer(value));
}

static json_t *leave_out(const char *page, const json_t *control, const char *why)
{
	log_warning("page %s: left out \"%.60s\": %s", page, field_text(control, "controlName"),
		    why);
	return NULL;
}

static json_t *import_control(struct pages *pages, const char *page, const json_t *control)
{
	int code = WIDGET_NONE;
	int style = 0;
	int slot;

	field_int(control, "Type", 0, UINT8_MAX, &code);
	field_int(control, "styleIndex", 0, UINT16_MAX, &style);

	const struct item_type *type = item_type_by_widget(code);

	if (!type)
		return leave_out(page, control, "its type is not one that the daemon knows");
	if (!field_int(control, "controlIndex", 0, MAX_SLOTS - 1, &slot))
		return leave_out(page, control, "its index is not one of the 64 slots");
	if (pages->slots_of_this_page & UINT64_C(1) << slot)
		return leave_out(page, control, "another control has its slot");
	pages->slots_of_this_page |= UINT64_C(1) << slot;

	json_t *item = json_object();

	name_item(pages, item, control, type, style);
	set_int(item, "slot", slot);
	if (pages->live)
		place_item(item, control, style);
	fill_item(pages, item, control, type, style);
	return item;
}

static json_t *import_page(struct pages *pages, const json_t *source, int position)
{
	json_t *name =
		name_claim(pages->page_names, name_from(field_text(source, "pageName")), "page");
	json_t *page = json_pack("{so}", "name", name);
	json_t *items = json_array();
	int number = position;
	size_t i;
	json_t *control;

	if (!pages->live) {
		field_int(source, "pageNumber", 0, UINT8_MAX, &number);
		set_int(page, "stored", number);
	} else if (field_int(source, "backgroundNumber", 0, UINT8_MAX, &number)) {
		set_int(page, "background", number);
	}
	pages->slots_of_this_page = 0;
	json_array_foreach(json_object_get(source, "controls"), i, control)
		json_array_append_new(items,
				      import_control(pages, json_string_value(name), control));
	pages->slots_of_any_page |= pages->slots_of_this_page;
	json_object_set_new(page, "items", items);
	return page;
}

bool wgb_add_pages(json_t *display, const json_t *project, const struct panel_model *model,
		   bool live, struct error *error)
{
	const json_t *sources =
		json_object_get(json_object_get(project, "guiBuilderFormat"), "pages");
	/* These two turn the page, so no page can have them as its name. */
	json_auto_t *page_names = json_pack("{si si}", "next", 1, "previous", 1);
	json_auto_t *item_names = json_object();
	json_auto_t *list = json_array();
	struct pages pages = {
		.project = project,
		.model = model,
		.live = live,
		.page_names = page_names,
		.item_names = item_names,
	};

	if (!json_is_array(sources))
		return error_set(error, ERROR_FAILED, "the project has no list of pages");
	if (json_array_size(sources) > MAX_PAGES)
		return error_set(error, ERROR_FAILED, "it has more than the limit of %d pages",
				 MAX_PAGES);
	for (size_t i = 0; i < json_array_size(sources); i++)
		json_array_append_new(list,
				      import_page(&pages, json_array_get(sources, i), (int)i));
	if (json_object_size(item_names) > MAX_ITEMS)
		return error_set(error, ERROR_FAILED, "it has more than the limit of %d controls",
				 MAX_ITEMS);
	if (model->slots < MAX_SLOTS && pages.slots_of_any_page >> model->slots != 0)
		set_int(display, "slots", MAX_SLOTS);
	json_object_set(display, "pages", list);
	return true;
}
