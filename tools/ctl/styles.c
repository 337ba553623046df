#include "tools/ctl/styles.h"

#include <stdio.h>
#include <string.h>

#include "screen/gallery_plan.h"
#include "tools/ctl/commands.h"
#include "tools/ctl/output.h"
#include "util/buffer.h"

static int number_at(const json_t *style, const char *key)
{
	return (int)json_integer_value(json_object_get(style, key));
}

static const char *color_name(const char *color)
{
	if (strcmp(color, "#000000") == 0)
		return "black";
	return strcmp(color, "#FFFFFF") == 0 ? "white" : color;
}

char *style_in_words(const json_t *style)
{
	const char *color = json_string_value(json_object_get(style, "color"));
	AUTO_BUFFER words = { 0 };

	if (number_at(style, "size"))
		buffer_printf(&words, "%d px", number_at(style, "size"));
	if (color)
		buffer_printf(&words, " %s", color_name(color));
	if (number_at(style, "width"))
		buffer_printf(&words, "%s%dx%d", words.length ? " in " : "",
			      number_at(style, "width"), number_at(style, "height"));
	if (json_object_get(style, "high"))
		buffer_printf(&words, ", range %d to %d", number_at(style, "low"),
			      number_at(style, "high"));
	return xstrdup(buffer_text(&words));
}

static json_t *describe_styles(const struct style_table *table)
{
	json_t *styles = json_array();

	for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++) {
		const struct item_type *type = item_type_get(id);

		for (int number = 0; (size_t)number < style_count(table, type); number++)
			json_array_append_new(styles, gallery_describe_style(table, type, number));
	}
	return styles;
}

static void print_styles(const json_t *styles)
{
	AUTO_TABLE table = { 0 };
	size_t i;
	json_t *style;

	table_row(&table, "TYPE", "STYLE", "SIZE", "ORIGIN");
	json_array_foreach(styles, i, style) {
		AUTO_FREE char *words = style_in_words(style);

		table_row(&table, json_string_value(json_object_get(style, "type")));
		table_value(&table, json_object_get(style, "style"));
		table_cell(&table, "%s", words);
		table_value(&table, json_object_get(style, "origin"));
	}
	table_print(&table);
}

json_t *models_with_styles(void)
{
	json_t *names = json_array();

	for (size_t i = 0; panel_model_at(i); i++) {
		if (panel_model_at(i)->styles)
			json_array_append_new(names, json_string(panel_model_at(i)->name));
	}
	return names;
}

static enum exit_status run_styles(const struct invocation *call)
{
	const struct panel_model *model = panel_model_find(call->args[0]);

	if (!model || !model->styles) {
		json_auto_t *names = models_with_styles();
		AUTO_FREE char *list = bare_text(names);

		return complain(STATUS_REFUSED, "\"%s\" is not a model with styles; those are %s",
				call->args[0], list);
	}

	json_auto_t *styles = describe_styles(model->styles);

	if (call->json)
		print_json(styles);
	else
		print_styles(styles);
	return STATUS_OK;
}

const struct command styles_command = {
	.name = "styles",
	.synopsis = "MODEL",
	.summary = "Print the sizes of a Smart Display model's styles",
	.details =
		"This is the built-in table, before a display's \"styles\". It needs no daemon.\n",
	.examples = "  smartdisplayctl styles tft-4.3\n",
	.min_args = 1,
	.max_args = 1,
	.run = run_styles,
};
