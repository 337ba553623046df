#include <math.h>
#include <string.h>

#include "config/driver.h"
#include "config/guards.h"
#include "config/look.h"
#include "config/pages.h"
#include "config/range.h"
#include "config/shows.h"
#include "config/source.h"
#include "config/styles.h"
#include "config/unknown_model.h"
#include "layout/cards/cards.h"
#include "layout/convert.h"
#include "layout/geometry.h"
#include "util/buffer.h"
#include "util/words.h"

#define FREE_NUMBER_LIMIT 1e9

static void list_types(const struct panel_model *model, struct buffer *out)
{
	for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++) {
		if (model->types[id])
			buffer_printf(out, "%s%s", out->length ? ", " : "",
				      item_type_get(id)->name);
	}
}

/* An item that is not drawn only holds a value. An output would still need its hardware. */
static bool allows_type(const struct panel_model *model, const struct item *item,
			const struct item_type *type)
{
	if (item->slot == NO_SLOT && !item_type_is_output(type))
		return true;
	return model_allows_type(model, type) && !item_type_needs_buttons(type);
}

static void refuse_type(const struct reader *reader, const struct panel_model *model,
			const struct item *item, const struct item_type *type)
{
	AUTO_BUFFER listed = { 0 };

	list_types(model, &listed);
	if (item_type_needs_buttons(type))
		reader_fail(reader, "type",
			    "%s %s is made of several items, so it belongs in a page's \"cards\"",
			    article(type->name), type->name);
	else if (item->slot == NO_SLOT)
		reader_fail(reader, "type", "%s %s has no %s output", article(model->name),
			    model->name, type->name);
	else
		reader_fail(reader, "type", "%s %s cannot show %s %s, only %s",
			    article(model->name), model->name, article(type->name), type->name,
			    buffer_text(&listed));
}

/* NULL if it is missing or no type at all. */
static const struct item_type *read_type(const struct reader *reader,
					 const struct panel_model *model, const struct item *item)
{
	const struct item_type *type = item_type_by_name(reader_string(reader, "type", ""));
	const char *names[ITEM_TYPE_COUNT + 1] = { NULL };
	size_t count = 0;

	if (type && !allows_type(model, item, type))
		refuse_type(reader, model, item, type);
	if (type || !reader_require(reader, "type"))
		return type;
	for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++) {
		if (allows_type(model, item, item_type_get(id)))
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
	bool is_free = item->type == item_type_free_number();
	struct style style = style_get(&config->styles, item->type, item->style);
	bool follows_style =
		style_is_known && style.range_is_configured && !reader_has(reader, "range");
	int low = follows_style ? style.low : 0;
	int high = follows_style ? style.high : item->type->highest;

	item->raw_min = low;
	item->raw_max = high;
	range_read(reader, &item->raw_min, &item->raw_max);
	if (!reader_keys_ok(reader, KEYS("range", "style"))) {
		item->raw_min = 0;
		item->raw_max = UINT16_MAX;
	}
	if (item->type->holds == HOLDS_WHOLE) {
		item->min = reader_int(reader, "min", item->raw_min, item->raw_max, item->raw_min);
		item->max = reader_int(reader, "max", item->raw_min, item->raw_max, item->raw_max);
	} else {
		item->min = reader_number(reader, "min", is_free ? -FREE_NUMBER_LIMIT : low);
		item->max = reader_number(reader, "max", is_free ? FREE_NUMBER_LIMIT : high);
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
	if (step < span * 1e-13 || step > span)
		reader_fail(reader, "step", "must be above 0, and at most \"max\" - \"min\" (%g)",
			    span);
	else if (item->type->holds == HOLDS_WHOLE && step != floor(step))
		reader_fail(reader, "step", "must be a whole number for %s %s",
			    article(item->type->name), item->type->name);
	else
		item->step = step;
}

static bool is_option(const json_t *option)
{
	struct value_text printed = input_print(option);

	return json_is_number(option) || (json_is_string(option) && *printed.text &&
					  strcmp(printed.text, json_string_value(option)) == 0);
}

static void read_options(const struct reader *reader, struct item *item)
{
	json_t *options = reader_require(reader, "options") ? reader_get(reader, "options") : NULL;
	size_t count = reader_array(reader, "options", MAX_CHOICES);
	json_auto_t *seen = json_object();

	for (size_t i = 0; i < count; i++) {
		struct value_text option = input_print(json_array_get(options, i));

		if (!is_option(json_array_get(options, i)))
			reader_fail(reader, "options",
				    "each must be a number, or a text of 1 to %d bytes on one line",
				    MAX_TEXT_BYTES);
		else if (json_object_get(seen, option.text))
			reader_fail(reader, "options", "\"%.64s\" is listed twice", option.text);
		json_object_set_new(seen, option.text, json_true());
	}
	if (count == 0)
		reader_fail(reader, "options", "needs at least one, as in [\"off\", \"eco\"]");
	else if (reader_keys_ok(reader, KEYS("options")))
		item->options = options;
	item->text_length = MAX_TEXT_BYTES;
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
	if (item_type_needs_buttons(item->type) && holds == HOLDS_SCALED && item->step == 0)
		item->step = convert_usual_step(item);
	if (item->type->id == ITEM_SELECT)
		read_options(reader, item);
	else
		reader_refuse(reader, KEYS("options"), item->type->name);
	if (item->type->id == ITEM_TEXT)
		item->format = format_read(reader);
	else if (!item->page->has_cards)
		reader_refuse(reader, KEYS("format"), item->type->name);
	if (holds == HOLDS_NOTHING)
		reader_refuse(reader, KEYS("value", "source", "stale_after", "placeholder"),
			      item->type->name);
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

static void read_common_keys(const struct reader *reader, const struct display_config *config,
			     struct item *item)
{
	bool is_themed = item->page->has_cards && item->type;

	item->label = reader_string(reader, "label", NULL);
	item->unit = reader_string(reader, "unit", NULL);
	item->slot = reader_int(reader, "slot", 0, MAX_SLOTS - 1, item->slot);
	item->x = reader_int(reader, "x", INT16_MIN, INT16_MAX, 0);
	item->y = reader_int(reader, "y", INT16_MIN, INT16_MAX, 0);
	item->style = reader_int(reader, "style", 0, UINT16_MAX,
				 is_themed ? config->theme.styles[item->type->id] : 0);
	item->internal = reader_bool(reader, "internal", false) || reader_has(reader, "shows");
	item->discovery = reader_bool(reader, "discovery", true);
}

/* Checks what would be wrong for any type. A text stands in, because it takes any value. */
static void read_untyped(const struct reader *reader, struct item *item)
{
	item->type = item_type_get(ITEM_TEXT);
	reader_number(reader, "min", 0);
	reader_number(reader, "max", 0);
	range_read(reader, &item->raw_min, &item->raw_max);
	item->format = format_read(reader);
	source_read(reader, item);
}

static void allow_keys(const struct reader *reader, const struct display_config *config,
		       const struct item *item)
{
	const char *more[MAX_DRIVER_KEYS + 8] = { NULL };
	size_t most = ARRAY_SIZE(more) - 1;

	word_list_add(more, most, config->driver->item_keys);
	if (item->page->has_cards)
		word_list_add(more, most, KEYS(CARD_KEYS));
	else if (reader_has(reader, "shows"))
		word_list_add(more, most, KEYS("width"));
	reader_allow(reader,
		     KEYS("name", "type", "label", "unit", "x", "y", "style", "slot", "min", "max",
			  "step", "range", "options", "value", "format", "source", "stale_after",
			  "placeholder", "on_press", "on_release", "on_long_press", "on_tap",
			  "on_change", "on_settle", "confirm", GUARD_CONDITIONS, "discovery",
			  "internal", "drawn", "shows"),
		     more);
}

static void read_drawn(const struct reader *reader, struct item *item)
{
	if (item->page->has_cards)
		reader_refuse(reader, KEYS("x", "y", "slot", "drawn", "shows"), "card");
	if (!item->page->has_cards && reader_bool(reader, "drawn", true))
		return;
	reader_refuse(reader, KEYS("slot"), "item that is not drawn");
	item->slot = NO_SLOT;
	item->look.hidden = true;
}

bool item_read(const struct reader *reader, const struct display_config *config, struct item *item)
{
	allow_keys(reader, config, item);
	read_drawn(reader, item);
	reader_require(reader, "name");
	item->name = reader_string(reader, "name", "");
	reader_check_name(reader, "name", item->name);
	item->type = read_type(reader, config->model, item);
	if (item->type == item_type_get(ITEM_NUMBER) && item->slot == NO_SLOT)
		item->type = item_type_free_number();
	item->text_length = config->model->text_length;
	item->decimal_comma = config->decimal_comma;
	item->max = item->raw_max = 1;
	read_common_keys(reader, config, item);
	if (!item->type) {
		read_untyped(reader, item);
		return false;
	}

	size_t errors = reader_error_count(reader);

	read_value_rules(reader, config, item);

	bool takes_values = reader_error_count(reader) == errors;

	if (item->type->touch == TOUCH_TYPED)
		guards_need_slots(reader, config, true);
	source_read(reader, item);
	read_initial_value(reader, item);
	if (!allows_type(config->model, item, item->type))
		return false;
	look_read(reader, config, item);
	if (reader_has(reader, "shows"))
		item->look.width = reader_int(reader, "width", 1, MAX_SIDE, 0);
	if (item_has_place(item) && !config->looks_in_doubt)
		warn_of_unlisted(reader, config, item);
	if (takes_values && item->slot != NO_SLOT && !config->looks_in_doubt)
		warn_of_unused_range(reader, config, item);
	return takes_values;
}
