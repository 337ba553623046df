#include <math.h>

#include "config/driver.h"
#include "config/look.h"
#include "config/pages.h"
#include "config/range.h"
#include "config/source.h"
#include "config/styles.h"
#include "layout/convert.h"
#include "layout/format.h"
#include "layout/geometry.h"
#include "util/buffer.h"
#include "util/words.h"

static void list_types(const struct panel_model *model, struct buffer *out)
{
	for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++) {
		if (model->types[id])
			buffer_printf(out, "%s%s", out->length ? ", " : "",
				      item_type_get(id)->name);
	}
}

/* NULL if it is missing or no type at all. */
static const struct item_type *read_type(const struct reader *reader,
					 const struct panel_model *model)
{
	const struct item_type *type = item_type_by_name(reader_string(reader, "type", ""));
	const char *names[ITEM_TYPE_COUNT + 1] = { NULL };
	size_t count = 0;
	AUTO_BUFFER listed = { 0 };

	if (type && !model_allows_type(model, type)) {
		list_types(model, &listed);
		reader_fail(reader, "type", "%s %s cannot show %s %s, only %s",
			    article(model->name), model->name, article(type->name), type->name,
			    buffer_text(&listed));
	}
	if (type || !reader_require(reader, "type"))
		return type;
	for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++) {
		if (model_allows_type(model, item_type_get(id)))
			names[count++] = item_type_get(id)->name;
	}

	int choice = reader_choice(reader, "type", names, -1);

	return choice < 0 ? NULL : item_type_by_name(names[choice]);
}

/*
 * A range in "styles" is the default for the item's, and for its scale too, so that 80 points at
 * the 80 on the dial. One in the model's table is only warned of: the display may have another.
 */
static void read_limits(const struct reader *reader, const struct display_config *config,
			struct item *item)
{
	bool style_is_known = item->page->stored < 0 || reader_has(reader, "style");
	struct style style = style_get(&config->styles, item->type, item->style);
	bool follows_style =
		style_is_known && style.range_is_configured && !reader_has(reader, "range");

	item->raw_min = follows_style ? style.low : 0;
	item->raw_max = follows_style ? style.high : item->type->highest;
	range_read(reader, &item->raw_min, &item->raw_max);
	if (!reader_keys_ok(reader, KEYS("range", "style"))) {
		item->raw_min = 0;
		item->raw_max = UINT16_MAX;
	}
	if (item->type->holds == HOLDS_WHOLE) {
		item->min = reader_int(reader, "min", item->raw_min, item->raw_max, item->raw_min);
		item->max = reader_int(reader, "max", item->raw_min, item->raw_max, item->raw_max);
	} else {
		item->min = reader_number(reader, "min", follows_style ? style.low : 0);
		item->max = reader_number(reader, "max", follows_style ? style.high : 100);
	}
	if (item->max - item->min >= 1e-9)
		return;
	if (reader_keys_ok(reader, KEYS("min", "max")))
		reader_fail(reader, NULL, "\"min\" (%g) must be below \"max\" (%g)", item->min,
			    item->max);
	item->min = item->raw_min;
	item->max = item->raw_max;
}

static void read_step(const struct reader *reader, struct item *item)
{
	double step = reader_number(reader, "step", 0);
	double span = item->max - item->min;

	if (!reader_get(reader, "step") || !reader_keys_ok(reader, KEYS("min", "max", "range")))
		return;
	if (step < span * 1e-9 || step > span)
		reader_fail(reader, "step", "must be above 0, and at most \"max\" - \"min\" (%g)",
			    span);
	else if (item->type->holds == HOLDS_WHOLE && step != floor(step))
		reader_fail(reader, "step", "must be a whole number for %s %s",
			    article(item->type->name), item->type->name);
	else
		item->step = step;
}

static void read_format(const struct reader *reader, struct item *item)
{
	const char *format = reader_string(reader, "format", NULL);
	struct error error;

	if (format && !format_check(format, &error))
		reader_fail(reader, "format", "%s", error.text);
	else
		item->format = format;
}

static void read_value_rules(const struct reader *reader, const struct display_config *config,
			     struct item *item)
{
	enum item_holds holds = item->type->holds;

	if (holds == HOLDS_SCALED || holds == HOLDS_WHOLE) {
		read_limits(reader, config, item);
		read_step(reader, item);
	} else {
		reader_refuse(reader, KEYS("min", "max", "range", "step"), item->type->name);
	}
	if (holds != HOLDS_TEXT)
		reader_refuse(reader, KEYS("format"), item->type->name);
	if (holds == HOLDS_NOTHING)
		reader_refuse(reader, KEYS("value", "source", "stale_after", "placeholder"),
			      item->type->name);
	read_format(reader, item);
}

static void read_initial_value(const struct reader *reader, struct item *item)
{
	json_t *given = reader_get(reader, "value");
	struct error error;

	item->initial = convert_nothing(item);
	item->has_initial = given != NULL;
	if (!given && item_has_reading(item) && !convert_placeholder(item, &item->initial))
		item->initial = convert_nothing(item);
	if (!given)
		return;

	enum conversion conversion = convert_input(item, given, &item->initial, &error);

	if (conversion == CONVERTED_CUT)
		reader_warn(reader, "value", "is too long, and is cut to \"%s\"",
			    item->initial.text);
	else if (conversion != CONVERTED)
		reader_fail(reader, "value", "%s", error.text);
}

static void warn_of_unlisted(const struct reader *reader, const struct display_config *config,
			     const struct item *item)
{
	const struct panel_model *model = config->model;

	if (!model->types[item->type->id] && style_count(&config->styles, item->type) == 0)
		reader_warn(reader, "type", "the data sheet of the %s lists no %s", model->name,
			    item->type->name);
	styles_check_number(reader, "style", config, item->type, item->style);
}

static void warn_of_unused_range(const struct reader *reader, const struct display_config *config,
				 const struct item *item)
{
	struct style style = style_get(&config->styles, item->type, item->style);
	bool is_scaled = item->min != item->raw_min || item->max != item->raw_max;

	if (is_scaled && style.high && !style.range_is_configured && !reader_has(reader, "range"))
		reader_warn(reader, NULL,
			    "style %d runs from %d to %d in Winstar's project, and \"max\" would "
			    "reach only %d; give \"range\": [%d, %d]",
			    item->style, style.low, style.high, item->raw_max, style.low,
			    style.high);
}

static void read_common_keys(const struct reader *reader, struct item *item)
{
	item->label = reader_string(reader, "label", NULL);
	item->unit = reader_string(reader, "unit", NULL);
	item->slot = reader_int(reader, "slot", 0, MAX_SLOTS - 1, item->slot);
	item->x = reader_int(reader, "x", INT16_MIN, INT16_MAX, 0);
	item->y = reader_int(reader, "y", INT16_MIN, INT16_MAX, 0);
	item->style = reader_int(reader, "style", 0, UINT16_MAX, 0);
	item->discovery = reader_bool(reader, "discovery", true);
}

/* Checks what would be wrong for any type. A text stands in, because it takes any value. */
static void read_untyped(const struct reader *reader, struct item *item)
{
	item->type = item_type_get(ITEM_TEXT);
	reader_number(reader, "min", 0);
	reader_number(reader, "max", 0);
	range_read(reader, &item->raw_min, &item->raw_max);
	read_format(reader, item);
	source_read(reader, item);
}

bool item_read(const struct reader *reader, const struct display_config *config, struct item *item)
{
	reader_allow(reader,
		     KEYS("name", "type", "label", "unit", "x", "y", "style", "slot", "min", "max",
			  "step", "range", "value", "format", "source", "stale_after",
			  "placeholder", "on_press", "on_release", "on_long_press", "on_tap",
			  "on_change", "on_settle", "discovery"),
		     config->driver->item_keys);
	reader_require(reader, "name");
	item->name = reader_string(reader, "name", "");
	reader_check_name(reader, "name", item->name);
	item->type = read_type(reader, config->model);
	item->text_length = config->model->text_length;
	item->decimal_comma = config->decimal_comma;
	item->max = item->raw_max = 1;
	read_common_keys(reader, item);
	if (!item->type) {
		read_untyped(reader, item);
		return false;
	}

	size_t errors = reader_error_count(reader);

	read_value_rules(reader, config, item);

	bool takes_values = reader_error_count(reader) == errors;

	source_read(reader, item);
	read_initial_value(reader, item);
	if (!model_allows_type(config->model, item->type))
		return false;
	look_read(reader, config, item);
	if (item_has_place(item) && !config->looks_in_doubt)
		warn_of_unlisted(reader, config, item);
	if (takes_values && !config->looks_in_doubt)
		warn_of_unused_range(reader, config, item);
	return takes_values;
}
