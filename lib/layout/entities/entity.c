/* Reads an entity's message. What is odd in it is left out, and costs nothing else. */
#include <math.h>
#include <string.h>

#include "layout/entities/internal.h"
#include "util/utf8.h"
#include "util/words.h"

#define MAX_ID_BYTES 255
#define LARGEST_NUMBER 1e15
#define MAX_FEATURES 0x3FFFFFFF

const char *entity_id_of(const json_t *message, struct error *error)
{
	const char *id = json_string_value(json_object_get(message, "entity_id"));
	size_t domain = id ? strspn(id, NAME_CHARACTERS) : 0;
	size_t object =
		domain > 0 && id[domain] == '.' ? strspn(id + domain + 1, NAME_CHARACTERS) : 0;

	if (object > 0 && !id[domain + 1 + object] && strlen(id) <= MAX_ID_BYTES)
		return id;
	if (id)
		error_set(error, ERROR_INVALID_VALUE,
			  "\"%.64s\" is no entity id, such as light.hall", id);
	else
		error_set(error, ERROR_INVALID_VALUE,
			  "expected an object such as {\"entity_id\": \"light.hall\", \"state\": "
			  "\"on\"}");
	return NULL;
}

/* A new reference: a number, a truth value or a short printable text. NULL for anything else. */
static json_t *scalar(json_t *given)
{
	AUTO_FREE char *line = json_is_string(given) ? xstrdup(json_string_value(given)) : NULL;
	struct value_text text;

	if (!line)
		return json_is_number(given) || json_is_boolean(given) ? json_incref(given) : NULL;
	for (char *c = line; (c = strpbrk(c, "\t\r\n"));)
		*c = ' ';
	utf8_copy_printable(text.text, sizeof(text.text), line);
	return json_string(text.text);
}

/* A new reference, or NULL. An option is sent back as it came, so one that we would change is out.
 */
static json_t *list_of_words(json_t *given)
{
	json_auto_t *list = json_array();
	json_auto_t *seen = json_object();

	for (size_t i = 0; i < json_array_size(given) && json_array_size(list) < MAX_CHOICES; i++) {
		json_auto_t *word = scalar(json_array_get(given, i));
		const char *text = json_string_value(word);

		if (!text || !*text || !json_equal(word, json_array_get(given, i)) ||
		    json_object_get(seen, text))
			continue;
		json_object_set_new(seen, text, json_true());
		json_array_append(list, word);
	}
	return json_array_size(list) > 0 ? json_incref(list) : NULL;
}

/* Takes over `value`. NULL leaves the key as it is. */
static void keep(json_t *object, const char *key, json_t *value)
{
	if (value)
		json_object_set_new(object, key, value);
}

static void take_traits(struct entity *entity, json_t *attributes, const char *const *keys,
			size_t count)
{
	for (size_t i = 0; i < count; i++) {
		if (keys[i])
			keep(entity->traits, keys[i], scalar(json_object_get(attributes, keys[i])));
	}
}

static void take_control(struct entity *entity, json_t *attributes, const struct control *control)
{
	const char *traits[] = { control->min.attribute, control->max.attribute,
				 control->step.attribute, control->unit_attribute };

	take_traits(entity, attributes, traits, ARRAY_SIZE(traits));
	if (control->options)
		keep(entity->traits, control->options,
		     list_of_words(json_object_get(attributes, control->options)));

	json_t *given = control->attribute ? json_object_get(attributes, control->attribute) : NULL;

	if (!given || (control->if_present && json_is_null(given)))
		return;
	keep(entity->traits, control->attribute, json_true());
	if (entity->state)
		keep(entity->state, control->attribute, scalar(given));
}

static int features_in(const json_t *attributes)
{
	double bits = 0;

	if (word_to_number(json_object_get(attributes, "supported_features"), &bits) != NUMBER_OK ||
	    bits < 0 || bits > MAX_FEATURES)
		return -1;
	return (int)bits;
}

/* A media player or a thermostat has other features in each of its states, so they only add up. */
static void take_features(struct entity *entity, const json_t *attributes)
{
	int given = features_in(attributes);

	if (given >= 0)
		keep(entity->traits, "supported_features",
		     json_integer(given | MAX(features_in(entity->traits), 0)));
}

static json_t *read_state(json_t *message, const json_t *attributes)
{
	json_auto_t *state = scalar(json_object_get(message, "state"));

	if (json_is_boolean(state))
		return json_pack("{ss}", "state", json_is_true(state) ? "on" : "off");
	if (!state)
		return NULL;
	return json_pack("{ss so* so*}", "state", input_print(state).text, "text",
			 scalar(json_object_get(message, "text")), "unit_of_measurement",
			 scalar(json_object_get(attributes, "unit_of_measurement")));
}

struct entity entity_read(json_t *message, const struct entity *before)
{
	static const char *const common[] = { "friendly_name", "device_class", "mode" };
	json_t *attributes = json_object_get(message, "attributes");
	struct entity entity = {
		.id = xstrdup(json_string_value(json_object_get(message, "entity_id"))),
		.traits = before ? json_copy(before->traits) : json_object(),
		.state = read_state(message, attributes),
	};

	take_traits(&entity, attributes, common, ARRAY_SIZE(common));
	take_features(&entity, attributes);
	keep(entity.traits, "supported_color_modes",
	     list_of_words(json_object_get(attributes, "supported_color_modes")));
	for (const struct control *each = domain_of(&entity)->controls; each->name; each++)
		take_control(&entity, attributes, each);
	return entity;
}

void entity_release(struct entity *entity)
{
	free(entity->id);
	json_decref(entity->traits);
	json_decref(entity->state);
}

json_t *entity_save(const struct entity *entity)
{
	return json_pack("{ss sO}", "entity_id", entity->id, "attributes", entity->traits);
}

const char *entity_state(const struct entity *entity)
{
	const char *state = json_string_value(json_object_get(entity->state, "state"));

	return entity_is_available(entity) && !entity_is(entity, "unknown") ? state : NULL;
}

const char *entity_trait(const struct entity *entity, const char *key)
{
	return key ? json_string_value(json_object_get(entity->traits, key)) : NULL;
}

bool entity_number(const struct entity *entity, const char *key, double *number)
{
	json_t *given = key ? json_object_get(entity->state, key) : NULL;
	double found = 0;

	if (key && !given)
		given = json_object_get(entity->traits, key);
	if (json_is_boolean(given) || word_to_number(given, &found) != NUMBER_OK ||
	    fabs(found) > LARGEST_NUMBER)
		return false;
	*number = found;
	return true;
}

bool entity_is(const struct entity *entity, const char *state)
{
	const char *own = json_string_value(json_object_get(entity->state, "state"));

	return own && strcmp(own, state) == 0;
}

bool entity_is_available(const struct entity *entity)
{
	return entity->state && !entity_is(entity, "unavailable");
}
