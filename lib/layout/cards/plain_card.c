/* Writes a card's own item as a plain one, with the defaults that only cards have. */
#include "layout/cards/internal.h"
#include "layout/convert.h"

#define EXPECT_SECONDS 3

/* Takes over `value`. */
static void set_default(json_t *object, const char *key, json_t *value)
{
	json_t *given = json_object_get(object, key);

	if (given && !json_is_null(given))
		json_decref(value);
	else
		json_object_set_new(object, key, value);
}

/* The long form, and a copy that may be changed. */
static json_t *open_source(json_t *plain)
{
	json_t *given = json_object_get(plain, "source");
	json_t *source =
		json_is_object(given) ? json_copy(given) : json_pack("{sO}", "topic", given);

	json_object_set_new(plain, "source", source);
	return source;
}

static void add_truthful_defaults(json_t *plain, const struct item *item)
{
	json_t *staleness = item->source.topic ? open_source(plain) : plain;
	enum item_holds holds = item->type->holds;
	double lowest = item->type->id == ITEM_NUMBER ? convert_nothing(item).number : item->min;

	if (item_has_reading(item) && holds != HOLDS_TEXT)
		set_default(staleness, "placeholder",
			    holds == HOLDS_BOOLEAN ? json_false() : number_to_json(lowest));
	if (item->source.topic && item_is_changed_by_touch(item))
		set_default(staleness, "expect_within", json_integer(EXPECT_SECONDS));
	if (item->type->touch == TOUCH_DRAGGED)
		set_default(plain, "step", number_to_json(convert_usual_step(item)));
}

/* The style that was chosen may have a range of its own, which must not change the limits. */
static void keep_limits(const struct surface *surface, json_t *plain, const struct item *item,
			const struct widget *widget)
{
	struct style style = style_get(surface->canvas.styles, widget->type, widget->style);
	bool is_whole = item->type->holds == HOLDS_WHOLE;

	if ((!is_whole && item->type->holds != HOLDS_SCALED) ||
	    (!style.high && item->raw_min == 0 && item->raw_max == item->type->highest))
		return;
	set_default(plain, "min", number_to_json(item->min));
	set_default(plain, "max", number_to_json(item->max));
	if (is_whole || style.high)
		set_default(plain, "range",
			    json_pack("[ii]", is_whole ? item->raw_min : style.low,
				      is_whole ? item->raw_max : style.high));
}

json_t *plain_card_item(const struct surface *surface, const struct card_item *member,
			const struct card_part *part)
{
	const struct item *item = member->item;
	bool is_drawn = part && part->kind == PART_ITEM;
	struct widget widget = is_drawn ? part->widget : (struct widget){ .type = item->type };
	json_t *plain = json_copy(member->json);

	for (const char *const *key = KEYS(CARD_KEYS, "style", "x", "y", "slot"); *key; key++)
		json_object_del(plain, *key);
	if (item->type->id != ITEM_TEXT)
		json_object_del(plain, "format");
	if (part && !is_drawn && item->type->touch == TOUCH_DRAGGED)
		widget.type = item_type_get(ITEM_STEPPER);
	json_object_set_new(plain, "type", json_string(widget.type->name));
	add_truthful_defaults(plain, item);
	if (surface->canvas.styles)
		keep_limits(surface, plain, item, &widget);
	if (!is_drawn)
		json_object_set_new(plain, "drawn", json_false());
	return plain;
}
