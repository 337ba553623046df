/* Reads the messages on an item's source and availability topics. */
#include <string.h>

#include "json/document.h"
#include "json/field.h"
#include "json/foreign.h"
#include "json/reader.h"
#include "screen/command.h"
#include "screen/internal.h"
#include "util/log.h"
#include "util/words.h"

/* A fault that comes and goes is reported again, but only this often. */
#define REPEAT_INTERVAL SECONDS(3600)

/* Each is told once, until a good message has come. */
enum fault {
	FAULT_NONE = 0,
	FAULT_UNREADABLE = 1 << 0,
	FAULT_WRONG_KIND = 1 << 1,
	FAULT_OUT_OF_RANGE = 1 << 2,
	FAULT_TOO_LONG = 1 << 3,
	FAULT_AVAILABILITY = 1 << 4,
	FAULT_NO_FIELD = 1 << 5,
	FAULT_NO_MATCH = 1 << 6,
	FAULT_MISSES = FAULT_NO_FIELD | FAULT_NO_MATCH, /* never told once there was a hit */
};

static bool is_new(struct item_state *state, enum fault fault)
{
	bool was_told = state->faults.told & fault;

	state->faults.told |= fault;
	return fault != FAULT_NONE && !was_told;
}

static void forget_faults(struct item_state *state)
{
	unsigned int kept = state->faults.told & (FAULT_AVAILABILITY | FAULT_MISSES);

	if (state->faults.told == kept ||
	    timers_now(state->screen->timers) < state->faults.kept_until)
		return;
	state->faults.told = kept;
	state->faults.kept_until = timers_now(state->screen->timers) + REPEAT_INTERVAL;
}

static json_t *parse_json(const char *text, size_t size, struct error *error)
{
	json_t *json = document_parse_foreign(text, size, error);

	/* A bare word would pass for a string. One in quotes may hold the JSON. */
	if (json_is_string(json) && !strpbrk(json_string_value(json), "{[")) {
		json_decref(json);
		error_set(error, ERROR_INVALID_VALUE, "it is plain text");
		return NULL;
	}
	return json;
}

/* A new reference: the JSON if `has_field`, else the text. Null if it says that it has no value. */
static json_t *parse(const struct source_message *message, bool has_field, struct error *error)
{
	if (!command_check_size(message->size, error))
		return NULL;

	json_auto_t *payload = command_payload(message->payload, message->size, error);
	const char *text = payload ? json_string_value(payload) : message->payload;
	size_t size = payload ? json_string_length(payload) : message->size;

	if (has_field && !(payload && word_means_absent(text))) {
		json_t *json = parse_json(text, size, error);

		if (!json)
			error_prefix(error, "\"field\" needs a JSON payload");
		return json;
	}

	/* Home Assistant sends attributes as JSON, and so text in quotes. */
	json_t *quoted =
		payload && text[0] == '"' ? document_parse_foreign(text, size, error) : NULL;

	return quoted ? quoted : json_incref(payload);
}

/* Devices send some fields at a time, so only one that has never been there is worth a word. */
static void log_miss(struct item_state *state, json_t *message, enum field_result result)
{
	const struct source *source = &state->item->source;
	const char *display = state->screen->config->name;
	AUTO_BUFFER keys = { 0 };

	if (state->reading->last.kind != VALUE_NONE ||
	    !is_new(state, result == FIELD_MISSING ? FAULT_NO_FIELD : FAULT_NO_MATCH))
		return;
	field_list_keys(message, source->field, &keys);
	if (result == FIELD_MISSING)
		log_warning(
			"%s: %s: no message on %s has had the field \"%s\" yet; this one has %s",
			display, state->item->name, source->topic, source->field,
			buffer_text(&keys));
	else
		log_info("%s: %s: no message on %s has met its \"match\" yet; this one has %s",
			 display, state->item->name, source->topic, buffer_text(&keys));
}

/* Also true for the empty list of Victron's devices, and for a division by zero. */
static bool says_absent(const struct item *item, const json_t *field)
{
	const char *text = json_string_value(field);

	if (!text)
		return (json_is_array(field) && json_array_size(field) == 0) ||
		       (json_is_object(field) && json_object_size(field) == 0);
	return convert_means_absent(item, text) ||
	       (!convert_takes_words(item) &&
		word_is_among(text,
			      KEYS("[]", "{}", "inf", "+inf", "-inf", "infinity", "-infinity")));
}

/* A new reference: what `field` stands for, or NULL. */
static json_t *interpret(const struct item *item, json_t *field, struct error *error)
{
	const struct mapping *mapping = &item->source.mapping;
	json_t *meaning = mapping_look_up(mapping, field);
	double number = 0;

	if (meaning)
		return json_incref(meaning);
	if (says_absent(item, field))
		return json_null();
	if (json_is_string(field) && strstr(json_string_value(field), FOREIGN_DAMAGE)) {
		error_set(error, ERROR_INVALID_VALUE, "the value is not UTF-8 text");
		return NULL;
	}
	if (!mapping_scales(mapping))
		return json_incref(field);
	if (word_to_number(field, &number) == NUMBER_OK)
		return mapping_scale(mapping, number);
	if (item->type->holds == HOLDS_BOOLEAN ||
	    (item->type->holds == HOLDS_TEXT && !convert_has_unit(item, field)))
		return json_incref(field);
	/* With the item's unit after it, it could be meant as before the scale or after. */
	error_set(error, ERROR_INVALID_VALUE, "\"%.47s\" is not a number that can be scaled",
		  input_print(field).text);
	return NULL;
}

/* Says which fields there are, if a whole object stands where a value should. */
static void suggest_fields(json_t *field, struct error *error)
{
	json_auto_t *json = field_unwrap(field);
	AUTO_BUFFER keys = { 0 };
	struct error cause = *error;

	if (!json_is_object(json) && !json_is_array(json))
		return;
	field_list_keys(json, "", &keys);
	error_set(error, cause.code, "%s; let \"field\" name one of its parts: %s", cause.text,
		  buffer_text(&keys));
}

static enum fault take_field(struct item_state *state, json_t *field, bool replayed,
			     struct error *error)
{
	const struct item *item = state->item;
	json_auto_t *input = interpret(item, field, error);
	struct value value = *contact_newest(state);
	enum conversion conversion =
		input ? convert_to_reading(item, input, &value, error) : CONVERSION_REFUSED;

	if (conversion == CONVERSION_REFUSED) {
		suggest_fields(field, error);
		return FAULT_WRONG_KIND;
	}
	/* It would switch the item again at each connect. */
	if (replayed && value.kind == VALUE_BOOLEAN && json_is_string(input) &&
	    word_is(json_string_value(input), "toggle"))
		return FAULT_NONE;
	if (conversion == CONVERSION_NO_READING)
		value.kind = VALUE_NONE;
	conversion = (replayed ? reading_take_replay : reading_take)(state->reading, &value, error);
	if (conversion == CONVERTED)
		forget_faults(state);
	else if (conversion == CONVERTED_CUT && is_new(state, FAULT_TOO_LONG))
		item_state_warn_of_cut(state, &state->reading->shown);
	return conversion == CONVERSION_REFUSED ? FAULT_OUT_OF_RANGE : FAULT_NONE;
}

static enum fault take_reading(struct item_state *state, const struct source_message *message,
			       struct error *error)
{
	const struct source *source = &state->item->source;
	json_auto_t *json = parse(message, source->field, error);
	json_auto_t *field = NULL;

	if (!json)
		return FAULT_UNREADABLE;
	if (!source->field || field_is_absent(json))
		return take_field(state, json, message->replayed, error);

	enum field_result result = field_pick(json, source->field, source->match, &field);

	if (result != FIELD_FOUND) {
		log_miss(state, json, result);
		return FAULT_NONE;
	}
	state->faults.told |= FAULT_MISSES;
	return take_field(state, field, message->replayed, error);
}

static bool is_word_for_offline(const json_t *field)
{
	return json_is_string(field) &&
	       word_is_among(json_string_value(field),
			     KEYS("offline", "lost", "disconnected", "dead"));
}

/* Anything else is a sign of life, such as a heartbeat's counter. */
static bool says_offline(const json_t *field)
{
	bool on = true;

	return is_word_for_offline(field) || field_is_absent(field) ||
	       (word_to_bool(field, &on) && !on);
}

static bool has_field_that(json_t *message, const char *const *paths,
			   bool (*test)(const json_t *field))
{
	for (; *paths; paths++) {
		json_auto_t *field = NULL;

		if (field_pick(message, *paths, NULL, &field) == FIELD_FOUND && test(field))
			return true;
	}
	return false;
}

/* With no field named. A "state" of OFF or a "value" of 0 is no word of the device being gone. */
static bool whole_message_says_offline(json_t *message)
{
	return says_offline(message) ||
	       has_field_that(message, KEYS("state", "status", "value"), is_word_for_offline) ||
	       has_field_that(message, KEYS("value"), field_is_absent) ||
	       has_field_that(message, KEYS("online", "available", "availability", "connected"),
			      says_offline);
}

static enum fault take_availability(struct item_state *state, const struct source_message *message,
				    struct error *error)
{
	const char *path = state->item->source.availability.field;
	json_auto_t *json = parse(message, path, error);
	json_auto_t *field = NULL;
	AUTO_BUFFER keys = { 0 };

	if (!json)
		return FAULT_AVAILABILITY;
	if (!path || field_is_absent(json)) {
		reading_take_availability(state->reading, !whole_message_says_offline(json),
					  message->replayed);
	} else if (field_pick(json, path, NULL, &field) == FIELD_FOUND) {
		reading_take_availability(state->reading, !says_offline(field), message->replayed);
	} else if (!state->reading->availability_heard) {
		field_list_keys(json, path, &keys);
		error_set(error, ERROR_INVALID_VALUE,
			  "no message has had the availability's field \"%s\" yet; this one has %s",
			  path, buffer_text(&keys));
		return FAULT_AVAILABILITY;
	}
	return FAULT_NONE;
}

bool screen_feed(struct screen *screen, const struct item *item,
		 const struct source_message *message, struct error *error)
{
	struct item_state *state = &screen->states[item->index];
	enum fault fault = message->is_availability ? take_availability(state, message, error)
						    : take_reading(state, message, error);

	return !is_new(state, fault) || error_prefix(error, "%s", item->name);
}
