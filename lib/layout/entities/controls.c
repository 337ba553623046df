/* Applies the table of domains to an entity. */
#include <math.h>
#include <string.h>

#include "json/fingerprint.h"
#include "layout/entities/internal.h"
#include "util/words.h"

/* A thermostat that goes higher counts in Fahrenheit, where half a degree is too fine. */
#define HIGHEST_CELSIUS 60
#define HASH_DIGITS 8

struct limits {
	double min;
	double max;
	double step;
};

static double bound_of(const struct entity *entity, struct bound bound)
{
	entity_number(entity, bound.attribute, &bound.fallback);
	return bound.fallback;
}

/* False if they make no sense. */
static bool find_limits(const struct entity *entity, const struct control *control,
			struct limits *limits)
{
	struct bound step = control->step;

	limits->min = bound_of(entity, control->min);
	limits->max = bound_of(entity, control->max);
	if (step.fallback == 0 || limits->max > HIGHEST_CELSIUS)
		step.fallback = fmax(step.fallback, 1);
	limits->step = bound_of(entity, step);
	if (limits->step <= 0 || limits->step > limits->max - limits->min)
		limits->step = fmin(step.fallback, limits->max - limits->min);
	/* Only a number's steps count from its minimum. 7 °C is 44.6 °F, and the next is 45. */
	if (control->attribute && limits->step > 0)
		limits->min =
			number_tidy(ceil(limits->min / limits->step - 1e-9) * limits->step, 0);

	double span = limits->max - limits->min;

	return span >= 1e-6 && limits->step >= span * 1e-9 && limits->step <= span;
}

static bool has_limits(const struct control *control)
{
	return control->action && item_type_get(control->type)->holds == HOLDS_SCALED;
}

static int features_of(const struct entity *entity, const struct domain *domain)
{
	double bits = -1;

	if (domain->features)
		return domain->features(entity);
	entity_number(entity, "supported_features", &bits);
	return (int)bits;
}

static bool is_offered(const struct entity *entity, const struct control *control, int features,
		       const struct entity_page *page)
{
	bool is_present = control->attribute && json_object_get(entity->traits, control->attribute);
	int known = MAX(features, 0);
	struct limits limits;

	if (!page->has_spare_room && (control->is_spare || (known & control->spare_with)))
		return false;
	if ((known & control->unless) || (control->if_present && !is_present) ||
	    (control->type == ITEM_BUTTON && !page->has_touch))
		return false;
	if ((control->options && !json_object_get(entity->traits, control->options)) ||
	    (has_limits(control) && !find_limits(entity, control, &limits)))
		return false;
	/* A sender that leaves the features out shows them by the attributes that it has. */
	return !control->feature ||
	       (features < 0 ? is_present : (features & control->feature) != 0);
}

static char *title_of(const struct entity *entity)
{
	const char *name = entity_trait(entity, "friendly_name");

	return name_title(name && *name ? name : NULL, strchr(entity->id, '.') + 1);
}

/* An option such as "fan_only" is a key, which Home Assistant would translate. */
static json_t *describe_words(json_t *options, const char *const *pairs)
{
	json_auto_t *words = json_object();

	for (size_t i = 0; i < json_array_size(options); i++) {
		const char *option = json_string_value(json_array_get(options, i));
		AUTO_FREE char *word = name_title(NULL, option);

		if (!option[strspn(option, NAME_CHARACTERS)])
			json_object_set_new(words, option, json_string(word));
	}
	for (; pairs && *pairs; pairs += 2)
		json_object_set_new(words, pairs[0], json_string(pairs[1]));
	return json_object_size(words) > 0 ? json_incref(words) : NULL;
}

static void describe_value(json_t *item, const struct entity *entity, const struct control *control)
{
	const char *unit = entity_trait(entity, control->unit_attribute);
	json_t *options =
		control->options ? json_object_get(entity->traits, control->options) : NULL;
	struct limits limits;

	json_object_update_new(item, json_pack("{s{ss} ss* ss* so*}", "source", "topic", entity->id,
					       "unit", unit ? unit : control->unit, "format",
					       control->format, "words",
					       describe_words(options, control->words)));
	if (options)
		json_object_set(item, "options", options);
	if (has_limits(control) && find_limits(entity, control, &limits))
		json_object_update_new(item, json_pack("{sf sf sf}", "min", limits.min, "max",
						       limits.max, "step", limits.step));
}

/* Touches go by name, so a name must never pass from one entity to another with a like id. */
static char *stem_of(const struct entity *entity)
{
	json_auto_t *id = json_string(entity->id);
	json_auto_t *hash = fingerprint(id);
	const char *digits = json_string_value(hash);

	return xasprintf("%.11s_%s", entity->id, digits + strlen(digits) - HASH_DIGITS);
}

static json_t *describe_item(const struct entity *entity, const struct control *control,
			     const struct entity_page *page)
{
	AUTO_FREE char *stem = stem_of(entity);
	struct valid_name name = name_take(page->taken, stem, control->name);
	AUTO_FREE char *title = title_of(entity);
	json_t *item = json_pack("{ss ss sb ss*}", "name", name.text, "type",
				 item_type_get(control->type)->name, "internal", true, "label",
				 control->word);

	if (control->type != ITEM_BUTTON)
		describe_value(item, entity, control);
	if (control->type == ITEM_ENTRY)
		json_object_update_new(item, json_pack("{ss}", "label", title));
	if (control->asks_first)
		json_object_update_new(
			item,
			json_pack("{so}", "confirm", json_sprintf("%s %s?", control->word, title)));
	page->added(page->context, control, name);
	return item;
}

/* How many of a row's first items are values, and not buttons. */
static size_t count_values(const json_t *row)
{
	size_t count = 0;

	while (json_object_get(json_array_get(row, count), "source"))
		count++;
	return count;
}

/* Returns its row. */
static json_t *add_card(const struct entity *entity, const char *suffix, json_t *cards)
{
	AUTO_FREE char *title = title_of(entity);
	json_t *label =
		suffix && *suffix ? json_sprintf("%s %s", title, suffix) : json_string(title);
	json_t *row = json_array();

	json_array_append_new(cards, json_pack("{so so}", "label", label, "row", row));
	return row;
}

/* Returns false if none of the domain's controls is offered. */
static bool add_cards(const struct entity *entity, const struct domain *domain,
		      const struct entity_page *page)
{
	int features = features_of(entity, domain);
	json_t *row = NULL;

	for (const struct control *control = domain->controls; control->name; control++) {
		bool joins = !control->card || (control->joins_if_crowded && !page->has_spare_room);

		/* With no touch, a switch would only repeat what the level beside it says. */
		if (!is_offered(entity, control, features, page) ||
		    (row && joins && control->off_action && !page->has_touch))
			continue;
		if (!row || !joins)
			row = add_card(entity, control->card, page->cards);
		json_array_insert_new(row,
				      control->type == ITEM_BUTTON ? json_array_size(row)
								   : count_values(row),
				      describe_item(entity, control, page));
	}
	return row != NULL;
}

void entity_add_cards(const struct entity *entity, const struct entity_page *page)
{
	if (!add_cards(entity, domain_of(entity), page))
		add_cards(entity, domain_of_others(), page);
}

static json_t *read_control(const struct entity *entity, const struct control *control)
{
	double number = 0;

	if (control->read)
		return control->read(entity);
	if (!control->attribute)
		return entity_state(entity) ? json_string(entity_state(entity)) : NULL;
	if (control->scale == 0)
		return json_incref(json_object_get(entity->state, control->attribute));
	return entity_number(entity, control->attribute, &number)
		       ? json_real(number_tidy(number * control->scale, 0))
		       : NULL;
}

/* "21.5 °C" becomes "21,5 °C". A version or an address stays as it is. */
static json_t *with_decimal_comma(const char *text)
{
	size_t length = strcspn(text, " %");
	AUTO_FREE char *number = xasprintf("%.*s", (int)length, text);
	char *point = strchr(number, '.');

	if (point && word_is_decimal(number))
		*point = ',';
	return json_sprintf("%s%s", number, text + length);
}

json_t *entity_value(const struct entity *entity, const struct control *control, bool decimal_comma)
{
	json_auto_t *value = entity_is_available(entity) ? read_control(entity, control) : NULL;

	if (value && decimal_comma && control->read == state_as_sent)
		return with_decimal_comma(json_string_value(value));
	return json_incref(value);
}

static json_t *device_value(const struct control *control, struct value value)
{
	if (value.kind == VALUE_NUMBER && control->scale != 0)
		value.number = number_tidy(value.number / control->scale, 0);
	/* A fan with three speeds takes 66 for the second, and 67 for the third. */
	if (value.kind == VALUE_NUMBER && control->is_whole)
		value.number = floor(value.number + 1e-6);
	return value_to_json(&value);
}

bool control_is_partner(const struct control *control, const struct control *other)
{
	return control->partner && other->attribute &&
	       strcmp(control->partner, other->attribute) == 0;
}

/* Home Assistant refuses a range that is upside down, so the other end is pushed along. */
static bool add_partner(const struct entity *entity, const struct control *control, double number,
			const struct value *wanted, json_t *data)
{
	struct value other = { .kind = VALUE_NUMBER };

	if (wanted)
		other = *wanted;
	else if (!entity_number(entity, control->partner, &other.number))
		return false;
	other.number = strcmp(control->name, "low") == 0 ? fmax(other.number, number)
							 : fmin(other.number, number);
	json_object_set_new(data, control->partner, value_to_json(&other));
	return true;
}

json_t *entity_call(const struct entity *entity, const struct control *control,
		    const struct value *value, const struct value *partner)
{
	const char *action =
		control->off_action && !value->on ? control->off_action : control->action;
	json_auto_t *data = json_object();

	if (!action || !entity_is_available(entity) ||
	    (control->partner && !add_partner(entity, control, value->number, partner, data)))
		return NULL;
	if (control->data)
		json_object_set_new(data, control->data, device_value(control, *value));
	return json_pack("{so ss sO}", "action",
			 json_sprintf("%.*s.%s", (int)strcspn(entity->id, "."), entity->id, action),
			 "entity_id", entity->id, "data", data);
}
