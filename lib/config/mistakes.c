#include "config/mistakes.h"

#include <string.h>

#include "layout/convert.h"
#include "util/words.h"

static bool is_domain(const char *name)
{
	return strncmp(name, "input_", strlen("input_")) == 0 ||
	       word_is_listed(name,
			      KEYS("sensor", "binary_sensor", "light", "switch", "climate", "cover",
				   "fan", "lock", "media_player", "number", "select", "text",
				   "button", "scene", "script", "weather", "person", "sun",
				   "automation", "device_tracker", "event", "alarm_control_panel",
				   "vacuum", "valve", "water_heater", "humidifier", "counter",
				   "timer", "group", "zone", "calendar", "todo", "update", "camera",
				   "siren", "schedule", "date", "time", "datetime", "remote",
				   "lawn_mower", "notify"));
}

/* The length of the domain in one of Home Assistant's ids, such as sensor.outside, or 0. */
static size_t domain_length(const char *text)
{
	size_t length = strspn(text, NAME_CHARACTERS);
	const char *rest = text + length + 1;

	if (text[length] != '.' || !*rest || rest[strspn(rest, NAME_CHARACTERS ".")])
		return 0;

	AUTO_FREE char *domain = xasprintf("%.*s", (int)length, text);

	return is_domain(domain) ? length : 0;
}

void mistakes_in_topic(const struct reader *reader, const char *key, const char *topic)
{
	size_t domain = topic ? domain_length(topic) : 0;
	bool is_published = strcmp(key, "publish") == 0 || strcmp(reader->key, "publish") == 0;

	if (domain > 0 && is_published)
		reader_warn(
			reader, key,
			"\"%s\" looks like a Home Assistant entity or action, but is used as an "
			"MQTT topic; let an automation act on this item's event instead",
			topic);
	else if (domain > 0)
		reader_warn(
			reader, key,
			"\"%s\" looks like a Home Assistant entity, but is used as an MQTT topic; "
			"with mqtt_statestream, that is \"statestream/%.*s/%.*s/state\"",
			topic, (int)domain, topic, (int)strcspn(topic + domain + 1, "."),
			topic + domain + 1);
	else if (topic && strstr(topic, "{{"))
		reader_warn(reader, key, "looks like a template, but is used as an MQTT topic");
	else if (topic && strstr(topic, "{value}"))
		reader_warn(reader, key, "{value} is filled in only in a payload, not in a topic");
	else if (topic && (*topic == ' ' || topic[strlen(topic) - 1] == ' '))
		reader_warn(reader, key, "the space at its start or end is part of the topic");
}

void mistakes_in_field(const struct reader *reader, const char *field)
{
	if (field &&
	    (strstr(field, "{{") || strstr(field, "value_json") || strncmp(field, "$.", 2) == 0 ||
	     strncmp(field, "msg.payload", 11) == 0 || strchr(field, '[')))
		reader_warn(reader, "field",
			    "looks like a template or JSONPath, but is a plain path of keys and "
			    "indexes, such as \"ENERGY.Power.0\"");
}

static bool is_range(const char *text, const char *separator)
{
	const char *middle = *text ? strstr(text + 1, separator) : NULL;
	AUTO_FREE char *low = middle ? xasprintf("%.*s", (int)(middle - text), text) : NULL;

	return low && word_is_decimal(low) && word_is_decimal(middle + strlen(separator));
}

/* Such as "<20", ">= 5 V", "20+" or "10..20". */
static bool is_comparison(const char *text)
{
	const char *number = text + strspn(text, "<>=!\u2264\u2265");
	char *rest = NULL;

	strtod(number, &rest);
	if (rest != number && (number != text || strcmp(rest, "+") == 0))
		return true;
	return is_range(text, "..") || is_range(text, "-") || is_range(text, " to ");
}

void mistakes_in_match(const struct reader *match, const char *path, const char *wanted)
{
	if (wanted && is_comparison(wanted))
		reader_warn(
			match, path,
			"looks like a threshold or a range, but must equal the message's value");
}

void mistakes_in_map_keys(const struct reader *reader, json_t *map)
{
	const char *key;
	json_t *meaning;

	json_object_foreach(map, key, meaning) {
		if (is_comparison(key))
			reader_warn(
				reader, key,
				"looks like a threshold or a range, but a map matches whole values "
				"only; list each value, or compare before publishing");
		else if (word_is_listed(key, KEYS("*", "else", "otherwise")))
			reader_warn(reader, key,
				    "looks like a default, but matches only this very text; "
				    "a value that is not listed passes unchanged");
	}
}

static bool has_foreign_template(json_t *payload)
{
	const char *text = json_string_value(payload);
	const char *key;
	json_t *member;

	for (const char *const *sign = KEYS("{{", "${", "{value:", "{ value", "{Value}", "{VALUE}",
					    "{val}", "{state}", "%value%");
	     text && *sign; sign++) {
		if (strstr(text, *sign))
			return true;
	}
	json_object_foreach(payload, key, member) {
		if (has_foreign_template(member))
			return true;
	}
	for (size_t i = 0; i < json_array_size(payload); i++) {
		if (has_foreign_template(json_array_get(payload, i)))
			return true;
	}
	return false;
}

void mistakes_in_payload(const struct reader *message)
{
	if (has_foreign_template(reader_get(message, "payload")))
		reader_warn(
			message, "payload",
			"looks like a template, but only {value} is filled in; \"map\", \"scale\" "
			"and \"decimals\" change what that gives");
}

void mistakes_in_outgoing_map(const struct reader *message, const struct item *item)
{
	bool is_switch = item->type->holds == HOLDS_BOOLEAN;
	const char *word;
	json_t *meaning;

	json_object_foreach(reader_get(message, "map"), word, meaning) {
		json_auto_t *key = json_string(word);

		if (item->options ? convert_find_option(item, word) >= 0
		    : is_switch	  ? word_to_bool(key, &(bool){ false })
				  : word_is_decimal(word) || is_comparison(word))
			continue;
		reader_warn(
			message, "map",
			"%s %s never gives \"%.40s\"; the item's value goes on the left, as in %s",
			article(item->type->name), item->type->name, word,
			is_switch ? "{\"ON\": \"open\"}" : "{\"0\": \"off\"}");
		return;
	}
}

void mistakes_in_value(const struct reader *action, const struct item *target, const json_t *input)
{
	const char *text = json_string_value(input);
	double number = 0;

	if (word_to_number(input, &number) != NUMBER_OK ||
	    (target && target->type->holds != HOLDS_SCALED && target->type->holds != HOLDS_WHOLE))
		return;

	bool has_plus = text && text[strspn(text, " ")] == '+';

	if (target && (has_plus || (number < 0 && number < target->min)))
		reader_warn(action, "set",
			    "%s is set to %g, not changed by it; for that, write {\"add\": "
			    "{\"%s\": %g}}",
			    target->name, number, target->name, number);
	else if (has_plus)
		reader_warn(
			action, "backlight",
			"it is set to %g, not changed by it; for that, \"add\" to a slider whose "
			"on_change sets the backlight",
			number);
}
