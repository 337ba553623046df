/* Turns the messages on an item's source topic into its value. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "json/document.h"
#include "screen/command.h"
#include "screen/internal.h"
#include "util/log.h"
#include "util/words.h"

/* Only a text can say that it does not know. */
static void show_placeholder(void *context)
{
	struct item_state *state = context;
	struct value value;

	timer_stop(&state->stale);
	if (state->value.kind != VALUE_TEXT)
		return;
	convert_text(state->item, state->item->source.placeholder, &value);
	item_state_write(state, &value);
}

static void start_ageing(struct item_state *state)
{
	if (state->item->source.stale_after)
		timer_start(&state->stale, SECONDS(state->item->source.stale_after));
}

void source_init(struct item_state *state)
{
	timer_init(&state->stale, state->screen->timers, show_placeholder, state);
	start_ageing(state);
}

static json_t *step_into(json_t *json, const char *key, size_t length)
{
	if (json_is_array(json) && length > 0 && strspn(key, "0123456789") == length)
		return json_array_get(json, strtoul(key, NULL, 10));
	return json_object_getn(json, key, length);
}

/* A key may have dots of its own, so the longest one that exists is taken. */
static json_t *find_field(json_t *json, const char *path)
{
	for (size_t length = strlen(path); length > 0; length--) {
		json_t *member = strchr(".", path[length]) ? step_into(json, path, length) : NULL;

		if (member)
			return path[length] ? find_field(member, path + length + 1) : member;
	}
	return NULL;
}

/* Sets `reading` to a new reference, or to NULL if the message is about something else. */
static bool extract(const struct source *source, json_t *payload, json_t **reading,
		    struct error *error)
{
	const char *text = json_string_value(payload);
	size_t size = json_string_length(payload);

	if (!source->field || word_means_absent(text)) {
		/* Home Assistant sends attributes as JSON, and so text in quotes. */
		*reading = text[0] == '"' ? json_loadb(text, size, JSON_DECODE_ANY, NULL) : NULL;
		if (!*reading)
			*reading = json_incref(payload);
		return true;
	}

	json_auto_t *json = document_parse_foreign(text, size, error);

	if (!json)
		return error_prefix(error, "\"field\" needs a JSON payload");
	*reading = json_incref(find_field(json, source->field));
	return true;
}

static json_t *look_up(json_t *map, const json_t *reading)
{
	struct value_text printed = input_print(reading);
	const char *text = json_is_string(reading) ? json_string_value(reading) : printed.text;
	json_t *meaning = json_object_get(map, text);
	const char *word;

	if (meaning)
		return meaning;
	json_object_foreach(map, word, meaning) {
		if (word_is(text, word))
			return meaning;
	}
	return NULL;
}

static json_t *interpret(const struct source *source, json_t *reading)
{
	json_t *meaning = source->map ? look_up(source->map, reading) : NULL;
	double number = 0;

	if (meaning)
		return json_incref(meaning);

	enum number_parse parse = word_to_number(reading, &number);

	if (parse == NUMBER_ABSENT)
		return json_null();
	if (parse != NUMBER_OK || (source->scale == 1 && source->offset == 0))
		return json_incref(reading);
	number = number * source->scale + source->offset;
	return isfinite(number) ? json_real(number) : json_null();
}

bool screen_feed(struct screen *screen, const struct item *item, const void *payload, size_t size,
		 struct error *error)
{
	struct item_state *state = &screen->states[item->index];
	json_auto_t *message = command_payload(payload, size, error);
	json_auto_t *reading = NULL;

	if (!message || !extract(&item->source, message, &reading, error))
		return error_prefix(error, "%s", item->name);
	if (!reading) {
		log_debug("%s: a message on %s has no field \"%s\"", screen->config->name,
			  item->source.topic, item->source.field);
		return true;
	}

	json_auto_t *input = interpret(&item->source, reading);
	enum conversion conversion = item_state_set(state, input, error);

	if (conversion == CONVERSION_NO_READING)
		show_placeholder(state);
	else if (conversion != CONVERSION_REFUSED)
		start_ageing(state);
	return conversion != CONVERSION_REFUSED;
}
