#include "layout/pins.h"

#include "layout/names.h"

/* A copy in which the list of pages may be changed. NULL if there is no such list. */
static json_t *open_pages(json_t *json)
{
	json_t *pages = json_object_get(json, "pages");
	json_t *copy = json_is_array(pages) ? json_copy(json) : NULL;

	if (copy)
		json_object_set_new(copy, "pages", json_copy(pages));
	return copy;
}

/* Takes over `pin`. */
static void replace_pin(json_t *pages, size_t index, json_t *pin)
{
	json_t *page = json_copy(json_array_get(pages, index));

	json_object_set_new(page, "pin", pin);
	json_array_set_new(pages, index, page);
}

json_t *pins_hide(json_t *json)
{
	json_t *copy = open_pages(json);
	json_t *pages = json_object_get(copy, "pages");

	for (size_t i = 0; i < json_array_size(pages); i++) {
		json_t *pin = json_object_get(json_array_get(pages, i), "pin");

		if (pin && !json_is_null(pin))
			replace_pin(pages, i, json_true());
	}
	return copy;
}

/* By its name, or else by its position among the pages as they were written. */
static const struct page *find_namesake(const struct layout *layout, const json_t *page,
					size_t index)
{
	const char *name = json_string_value(json_object_get(page, "name"));

	return layout_find_page(layout, name ? name : name_of_page_at(index).text);
}

json_t *pins_fill_in(json_t *json, const struct layout *layout)
{
	json_t *copy = open_pages(json);
	json_t *pages = json_object_get(copy, "pages");

	for (size_t i = 0; i < json_array_size(pages); i++) {
		json_t *page = json_array_get(pages, i);
		const struct page *namesake = json_is_true(json_object_get(page, "pin"))
						      ? find_namesake(layout, page, i)
						      : NULL;

		if (namesake && page_has_pin(namesake))
			replace_pin(pages, i, json_string(namesake->pin));
	}
	return copy ? copy : json_incref(json);
}
