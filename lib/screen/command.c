/* The commands that set items. */
#include "screen/command.h"

#include <string.h>

#include "json/encoding.h"
#include "layout/convert.h"
#include "screen/internal.h"
#include "util/log.h"

static bool is_marked_as_utf16(const char *text, size_t size)
{
	return size > 2 && (memcmp(text, "\xFF\xFE", 2) == 0 || memcmp(text, "\xFE\xFF", 2) == 0);
}

bool command_check_size(size_t size, struct error *error)
{
	return size <= MAX_PAYLOAD_BYTES ||
	       error_set(error, ERROR_INVALID_VALUE,
			 "the payload has %zu bytes, and the limit is %zu", size,
			 MAX_PAYLOAD_BYTES);
}

json_t *command_payload(const void *payload, size_t size, struct error *error)
{
	const char *text = size > 0 ? payload : "";
	AUTO_BUFFER decoded = { 0 };

	/* A file that PowerShell wrote, sent as it is. */
	if (is_marked_as_utf16(text, size))
		return encoding_decode(text, size, &decoded, error)
			       ? json_string(buffer_text(&decoded))
			       : NULL;
	if (size >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0) {
		text += 3;
		size -= 3;
	}
	/* Firmware written in C tends to send the terminator along, or a whole buffer. */
	while (size > 0 && text[size - 1] == '\0')
		size--;

	json_t *input = memchr(text, '\0', size) ? NULL : json_stringn(text, size);

	if (!input)
		error_set(error, ERROR_INVALID_VALUE, "the payload is not UTF-8 text");
	return input;
}

const struct item *screen_find_item(const struct screen *screen, const char *name,
				    struct error *error)
{
	const struct item *item = layout_need_item(screen->layout, name, error);

	if (!item || !item->internal)
		return item;
	error_set(error, ERROR_UNKNOWN_ITEM, "\"%s\" is internal, and known only to the panel",
		  name);
	return NULL;
}

static enum conversion convert(const struct item_state *state, const json_t *input,
			       struct value *value, struct error *error)
{
	*value = *contact_newest(state);

	enum conversion conversion = convert_input(state->item, input, value, error);

	if (conversion == CONVERSION_REFUSED || conversion == CONVERSION_NO_READING)
		error_prefix(error, "%s", state->item->name);
	return conversion;
}

void item_state_warn_of_cut(const struct item_state *state, const struct value *value)
{
	log_warning("%s: the text for \"%s\" is too long, and was cut to \"%s\"",
		    state->screen->config->name, state->item->name, value->text);
}

/* For an item whose commands are its readings. An empty text is a value like any other. */
static void set_reading(struct item_state *state, const json_t *input)
{
	const char *text = json_string_value(input);
	struct value value = *contact_newest(state);
	struct error unused;

	if (convert_to_reading(state->item, input, &value, &unused) != CONVERTED ||
	    (state->item->stale_after && text && *text && convert_means_absent(state->item, text)))
		value.kind = VALUE_NONE;
	reading_take(state->reading, &value, &unused);
}

static bool set_value(struct item_state *state, const json_t *input, struct error *error)
{
	const struct item *item = state->item;
	bool is_reading = state->reading && !item->source.topic;
	struct value value;
	enum conversion conversion = convert(state, input, &value, error);

	if (conversion == CONVERSION_REFUSED ||
	    (conversion == CONVERSION_NO_READING && !(is_reading && item->stale_after)))
		return false;
	if (conversion == CONVERTED_CUT)
		item_state_warn_of_cut(state, &value);
	expectation_cancel(state);
	if (is_reading)
		set_reading(state, input);
	else
		item_state_write(state, &value);
	return true;
}

bool screen_set_value(struct screen *screen, const char *name, json_t *input, struct error *error)
{
	const struct item *item = screen_find_item(screen, name, error);

	if (!item || !set_value(&screen->states[item->index], input, error))
		return false;
	screen_review(screen);
	return true;
}

/* A sensor without a reading is not held against the others. */
static bool check_values(const struct screen *screen, json_t *values, struct error *error)
{
	const char *name;
	json_t *input;

	json_object_foreach(values, name, input) {
		const struct item *item = screen_find_item(screen, name, error);
		struct value value;

		if (!item || convert(&screen->states[item->index], input, &value, error) ==
				     CONVERSION_REFUSED)
			return false;
	}
	return true;
}

bool screen_set_values(struct screen *screen, json_t *input, struct error *error)
{
	json_auto_t *values = request_unwrap(input, error);
	const char *name;
	json_t *value;

	if (!values)
		return false;
	if (!json_is_object(values))
		return error_set(error, ERROR_INVALID_VALUE,
				 "expected a JSON object of item names and values");
	if (!check_values(screen, values, error))
		return false;
	json_object_foreach(values, name, value)
		set_value(&screen->states[layout_find_item(screen->layout, name)->index], value,
			  error);
	screen_review(screen);
	return true;
}
