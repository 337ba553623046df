#include "tools/ctl/doctor/starting_config.h"

#include "util/mem.h"

/* Where displays write their touches unless their project says otherwise. */
#define FACTORY_HOST_NODE 1
#define FIRST_COUNT 42
#define WIDEST_NUMBER "65535"

static json_t *new_item(const char *name, enum item_type_id id, int x, int y, int style)
{
	return json_pack("{ss ss si si si}", "name", name, "type", item_type_get(id)->name, "x", x,
			 "y", y, "style", style);
}

/* The firmware of 2020 has no texts, and a card would write its number as one. */
static json_t *page_without_texts(const struct panel_model *model)
{
	const struct theme *theme = &model->theme;
	int number_style = theme->styles[ITEM_NUMBER];
	int button_style = theme->styles[ITEM_BUTTON];
	struct style number = style_get(model->styles, item_type_get(ITEM_NUMBER), number_style);
	int number_width =
		MAX(number.width, style_text_width(model->styles, &number, WIDEST_NUMBER));
	int left = model->width / 16;
	int top = model->height / 4;
	json_t *count = new_item("count", ITEM_NUMBER, left, top, number_style);

	json_object_set_new(count, "value", json_integer(FIRST_COUNT));
	return json_pack(
		"{ss si s[oo]}", "name", "home", "background", theme->background, "items", count,
		new_item("bell", ITEM_BUTTON, left + number_width + left, top, button_style));
}

/* A number and a button, which every firmware has. */
static json_t *first_page(const struct panel_model *model, const struct found_device *display)
{
	if (display->is_2020)
		return page_without_texts(model);

	json_t *count =
		json_pack("{ss ss si}", "name", "count", "type", "number", "value", FIRST_COUNT);
	json_t *bell = json_pack("{ss ss}", "name", "bell", "type", "button");

	return json_pack("{ss so s[oo]}", "name", "home", "label",
			 json_sprintf("Node %d", display->node), "cards", count, bell);
}

static int displays_writing_to(const struct survey *survey, int node)
{
	int count = 0;

	FOR_EACH_DEVICE(device, survey)
		count += device->host_node == node;
	return count;
}

/*
 * A display keeps the host node that it has where it can, because some firmware may write to no
 * other. One that shares its link avoids every id that another display may return to on a reboot.
 * Returns 0 if no id is left. `last_spare` keeps the spare ids that are given out apart.
 */
static int choose_host_node(const struct survey *survey, const struct found_device *display,
			    int *last_spare)
{
	int reserved = survey_display_count(survey) > 1 ? FACTORY_HOST_NODE : 0;
	int node = display->host_node;

	if (node > reserved && survey_node_is_free(survey, node) &&
	    displays_writing_to(survey, node) == 1)
		return node;
	node = MAX(*last_spare, reserved);
	do
		node = survey_free_node(survey, node);
	while (node && displays_writing_to(survey, node) > 0);
	*last_spare = node ? node : MAX_NODE;
	return node;
}

json_t *starting_config(const struct survey *survey, const json_t *link,
			const struct panel_model *model)
{
	json_t *displays = json_object();
	int last_spare = 0;

	FOR_EACH_DEVICE(device, survey) {
		if (!device->is_display)
			continue;

		AUTO_FREE char *name = xasprintf("panel_%d", device->node);
		json_t *can = json_deep_copy(link);
		int host_node = choose_host_node(survey, device, &last_spare);

		json_object_set_new(can, "node", json_integer(device->node));
		if (host_node)
			json_object_set_new(can, "host_node", json_integer(host_node));
		else
			json_object_set_new(can, "touch", json_string("poll"));
		json_object_set_new(displays, name,
				    json_pack("{ss so s[o]}", "model", model->name, "can", can,
					      "pages", first_page(model, device)));
	}
	return json_pack("{so}", "displays", displays);
}
