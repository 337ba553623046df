#include "state/state.h"

#include <stdint.h>
#include <string.h>

#include "util/utf8.h"

struct state {
	json_t *displays;
	json_int_t sequence;   /* of the last line written or loaded */
	struct buffer changes; /* since then, each as ,["display","section","key",value] */
	void (*changed)(void *context, bool urgent);
	void *context;
};

struct state *state_new(void)
{
	struct state *state = xcalloc(1, sizeof(*state));

	state->displays = json_object();
	return state;
}

void state_free(struct state *state)
{
	if (!state)
		return;
	json_decref(state->displays);
	buffer_release(&state->changes);
	free(state);
}

void state_watch(struct state *state, void (*changed)(void *context, bool urgent), void *context)
{
	state->changed = changed;
	state->context = context;
}

json_t *state_displays(const struct state *state)
{
	return state->displays;
}

json_t *state_section(const struct state *state, const char *display, const char *section)
{
	return json_object_get(json_object_get(state->displays, display), section);
}

json_t *state_get(const struct state *state, const char *display, const char *section,
		  const char *key)
{
	return json_object_get(state_section(state, display, section), key);
}

static json_t *need_object(json_t *parent, const char *key)
{
	json_t *object = json_object_get(parent, key);

	if (json_is_object(object))
		return object;
	json_object_set_new(parent, key, json_object());
	return json_object_get(parent, key);
}

static void apply(struct state *state, const char *display, const char *section, const char *key,
		  json_t *value)
{
	json_t *sections = need_object(state->displays, display);
	json_t *entries = need_object(sections, section);

	if (!json_is_null(value)) {
		json_object_set(entries, key, value);
		return;
	}
	json_object_del(entries, key);
	if (json_object_size(entries) == 0)
		json_object_del(sections, section);
	if (json_object_size(sections) == 0)
		json_object_del(state->displays, display);
}

static int add_piece(const char *text, size_t size, void *out)
{
	buffer_add(out, text, size);
	return 0;
}

/* With every digit: rounding could take a number past the largest that can be read again. */
static void dump(struct buffer *out, const json_t *json)
{
	json_dump_callback(json, add_piece, out, JSON_COMPACT | JSON_ENCODE_ANY);
}

static bool needs_escaping(const char *text)
{
	while (*text >= ' ' && *text <= '~' && *text != '"' && *text != '\\')
		text++;
	return *text != '\0';
}

static void add_string(struct buffer *out, const char *text)
{
	if (needs_escaping(text)) {
		json_auto_t *string = json_string(text);

		dump(out, string);
		return;
	}
	buffer_add(out, "\"", 1);
	buffer_add_text(out, text);
	buffer_add(out, "\"", 1);
}

static void add_name(struct buffer *out, const char *name, const char *separator)
{
	add_string(out, name);
	buffer_add_text(out, separator);
}

/* jansson takes longer to write a few names and numbers than the rest of an update does. */
static void add_json(struct buffer *out, json_t *json)
{
	const char *before = "{";
	const char *key;
	json_t *member;

	json_object_foreach(json, key, member) {
		buffer_add_text(out, before);
		add_name(out, key, ":");
		add_json(out, member);
		before = ",";
	}
	if (json_object_size(json) > 0)
		buffer_add_text(out, "}");
	else if (json_is_string(json))
		add_string(out, json_string_value(json));
	else if (json_is_integer(json))
		buffer_printf(out, "%" JSON_INTEGER_FORMAT, json_integer_value(json));
	else
		dump(out, json);
}

void state_put(struct state *state, const char *display, const char *section, const char *key,
	       json_t *value)
{
	json_t *old = state_get(state, display, section, key);
	json_auto_t *given = value ? value : json_null();

	if (json_equal(old ? old : json_null(), given))
		return;
	if (!old && !(utf8_is_valid(display) && utf8_is_valid(section) && utf8_is_valid(key)))
		return;
	buffer_add(&state->changes, ",[", 2);
	add_name(&state->changes, display, ",");
	add_name(&state->changes, section, ",");
	add_name(&state->changes, key, ",");
	add_json(&state->changes, given);
	buffer_add(&state->changes, "]", 1);
	apply(state, display, section, key, given);
	if (state->changed)
		state->changed(state->context, false);
}

void state_hurry(struct state *state)
{
	if (state->changed)
		state->changed(state->context, true);
}

bool state_write_changes(struct state *state, struct buffer *out)
{
	if (state->changes.length == 0)
		return false;
	buffer_printf(out, "[%" JSON_INTEGER_FORMAT, ++state->sequence);
	buffer_add(out, state->changes.data, state->changes.length);
	buffer_add_text(out, "]\n");
	buffer_clear(&state->changes);
	return true;
}

void state_drop_changes(struct state *state)
{
	buffer_clear(&state->changes);
}

void state_write_all(struct state *state, struct buffer *out)
{
	state->sequence += state->changes.length > 0;
	buffer_clear(&state->changes);
	buffer_printf(out, "{\"format\":%d,\"sequence\":%" JSON_INTEGER_FORMAT ",\"displays\":",
		      STATE_FORMAT, state->sequence);
	dump(out, state->displays);
	buffer_add_text(out, "}\n");
}

static enum state_load damaged(struct error *error, const char *cause)
{
	error_set(error, ERROR_STORAGE, "%s", cause);
	return STATE_DAMAGED;
}

static bool is_sequence(const json_t *number)
{
	return json_is_integer(number) && json_integer_value(number) >= 0 &&
	       json_integer_value(number) < INT64_MAX / 2;
}

static enum state_load load_all(struct state *state, json_t *json, struct error *error)
{
	json_int_t format = json_integer_value(json_object_get(json, "format"));
	json_t *sequence = json_object_get(json, "sequence");
	json_t *displays = json_object_get(json, "displays");

	if (format > STATE_FORMAT) {
		error_set(error, ERROR_NOT_SUPPORTED,
			  "it is in format %" JSON_INTEGER_FORMAT
			  ", from a newer smartdisplayd; this one knows format %d",
			  format, STATE_FORMAT);
		return STATE_TOO_NEW;
	}
	if (format < 1 || !is_sequence(sequence) || !json_is_object(displays))
		return damaged(error, "it is not a saved state");
	if (json_integer_value(sequence) > state->sequence) {
		state->sequence = json_integer_value(sequence);
		json_decref(state->displays);
		state->displays = json_incref(displays);
	}
	return STATE_LOADED;
}

static bool unpack_change(json_t *change, const char *names[3], json_t **value)
{
	return json_unpack(change, "[ssso!]", &names[0], &names[1], &names[2], value) == 0;
}

/* A line is applied whole or not at all. */
static enum state_load load_changes(struct state *state, json_t *line, struct error *error)
{
	json_t *sequence = json_array_get(line, 0);
	const char *names[3];
	json_t *value;

	if (!is_sequence(sequence) || json_integer_value(sequence) > state->sequence + 1)
		return damaged(error, "a record is missing");
	for (size_t i = 1; i < json_array_size(line); i++) {
		if (!unpack_change(json_array_get(line, i), names, &value))
			return damaged(error, "a record is malformed");
	}
	if (json_integer_value(sequence) <= state->sequence)
		return STATE_LOADED;
	state->sequence++;
	for (size_t i = 1; i < json_array_size(line); i++) {
		if (unpack_change(json_array_get(line, i), names, &value))
			apply(state, names[0], names[1], names[2], value);
	}
	return STATE_LOADED;
}

enum state_load state_load_snapshot(struct state *state, const char *text, size_t size,
				    struct error *error)
{
	json_auto_t *json = json_loadb(text, size, 0, NULL);

	return json ? load_all(state, json, error) : damaged(error, "it is not valid JSON");
}

enum state_load state_load_journal(struct state *state, const char *text, size_t size,
				   struct error *error)
{
	const char *end = text + size;
	size_t number = 1;

	/* A last line without its newline was cut off before anyone was told of it. */
	for (const char *newline; (newline = memchr(text, '\n', (size_t)(end - text))); number++) {
		json_auto_t *line = json_loadb(text, (size_t)(newline - text), 0, NULL);
		enum state_load result = json_is_array(line) ? load_changes(state, line, error)
							     : load_all(state, line, error);

		if (result != STATE_LOADED) {
			error_prefix(error, "line %zu", number);
			return result;
		}
		text = newline + 1;
	}
	return STATE_LOADED;
}
