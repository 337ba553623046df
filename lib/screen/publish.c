#include "screen/publish.h"

#include <math.h>

#include "config/mistakes.h"
#include "config/source.h"
#include "screen/actions.h"
#include "screen/internal.h"
#include "util/words.h"

void publish_check(const struct reader *reader, const struct action_scope *scope,
		   json_t *input UNUSED)
{
	if (!json_is_object(reader_get(reader, "publish"))) {
		reader_require(reader, "publish");
		mistakes_in_topic(reader, "publish", reader_topic(reader, "publish", NULL));
		return;
	}

	struct reader message = reader_child(reader, "publish");

	reader_allow(&message,
		     KEYS("topic", "payload", "retain", "map", "scale", "offset", "decimals"),
		     NULL);
	reader_require(&message, "topic");
	mistakes_in_topic(&message, "topic", reader_topic(&message, "topic", NULL));
	mistakes_in_payload(&message);
	reader_bool(&message, "retain", false);
	if (scope->item->type->holds == HOLDS_BOOLEAN)
		reader_refuse(&message, KEYS("scale", "offset", "decimals"),
			      scope->item->type->name);
	reader_int(&message, "decimals", 0, MAX_DECIMALS, 0);
	mapping_read(&message);
	mistakes_in_outgoing_map(&message, scope->item);
}

static double number_at(const json_t *argument, const char *key, double fallback)
{
	double number = 0;

	return word_to_number(json_object_get(argument, key), &number) == NUMBER_OK ? number
										    : fallback;
}

static json_t *to_device_number(const json_t *argument, const struct mapping *mapping,
				double number)
{
	json_t *scaled = mapping_scale(mapping, number);
	double decimals = number_at(argument, "decimals", -1);

	if (decimals < 0 || decimals > MAX_DECIMALS || !json_is_real(scaled))
		return scaled;

	double factor = pow(10, decimals);
	struct value rounded = { VALUE_NUMBER,
				 .number = round(json_real_value(scaled) * factor) / factor };

	json_decref(scaled);
	return value_to_json(&rounded);
}

/* A new reference: `value` in the device's terms. */
static json_t *to_device(const json_t *argument, const struct value *value)
{
	const struct mapping mapping = { json_object_get(argument, "map"),
					 number_at(argument, "scale", 1),
					 number_at(argument, "offset", 0) };
	json_auto_t *plain = action_value(value);
	json_t *meaning = map_look_up_value(mapping.map, value);

	if (meaning || value->kind != VALUE_NUMBER)
		return json_incref(meaning ? meaning : plain);
	return to_device_number(argument, &mapping, value->number);
}

/* Gives the long form. Only the payload takes the value: a topic is used as it was checked. */
json_t *publish_expand(json_t *argument, const struct value *value)
{
	json_t *template = json_object_get(argument, "payload");
	json_auto_t *sent = to_device(argument, value);
	json_t *message = json_is_object(argument) ? json_copy(argument)
						   : json_pack("{sO}", "topic", argument);

	json_object_set_new(message, "payload",
			    template ? action_fill_in(template, sent) : json_incref(sent));
	return message;
}

bool publish_run(struct screen *screen, json_t *message, struct error *error)
{
	json_t *payload = json_object_get(message, "payload");
	AUTO_FREE char *encoded = json_is_string(payload) ? NULL : json_dumps(payload, JSON_PLAIN);
	bool dropped = false;
	struct screen_event event = {
		.kind = SCREEN_PUBLISH,
		.topic = json_string_value(json_object_get(message, "topic")),
		.payload = encoded ? encoded : json_string_value(payload),
		.dropped = &dropped,
	};

	word_to_bool(json_object_get(message, "retain"), &event.retain);
	screen_emit(screen, &event);
	return !dropped || error_set(error, ERROR_OFFLINE, "the broker is away");
}
