#include "json/reader.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "util/buffer.h"
#include "util/limits.h"
#include "util/log.h"
#include "util/suggest.h"
#include "util/utf8.h"
#include "util/words.h"

static void add_key(struct buffer *path, const char *key)
{
	if (key)
		buffer_printf(path, "%s%.64s", path->length ? "." : "", key);
}

/* Such as displays.hall.pages[0].items[3](lamp). */
static void add_path(struct buffer *path, const struct reader *reader)
{
	const char *name = json_string_value(json_object_get(reader->object, "name"));

	if (!reader->parent)
		return;
	add_path(path, reader->parent);
	add_key(path, reader->key);
	if (reader->index >= 0)
		buffer_printf(path, "[%ld]", reader->index);
	if (reader->index >= 0 && name)
		buffer_printf(path, "(%.32s)", name);
}

PRINTF_LIKE(4, 0)
static void describe(struct buffer *out, const struct reader *reader, const char *key,
		     const char *format, va_list args)
{
	char cause[sizeof(reader->status->error->text)];

	add_path(out, reader);
	add_key(out, key);
	vsnprintf(cause, sizeof(cause), format, args);
	buffer_printf(out, "%s%s", out->length ? ": " : "", cause);
}

bool reader_ok(const struct reader *reader)
{
	return !reader->status->failed;
}

bool reader_fail(const struct reader *reader, const char *key, const char *format, ...)
{
	AUTO_BUFFER text = { 0 };
	va_list args;

	if (!reader_ok(reader))
		return false;
	va_start(args, format);
	describe(&text, reader, key, format, args);
	va_end(args);
	reader->status->failed = true;
	return error_set(reader->status->error, reader->status->code, "%s", buffer_text(&text));
}

void reader_warn(const struct reader *reader, const char *key, const char *format, ...)
{
	AUTO_BUFFER text = { 0 };
	va_list args;

	if (!reader_ok(reader))
		return;
	va_start(args, format);
	describe(&text, reader, key, format, args);
	va_end(args);
	log_warning("%s", buffer_text(&text));
}

static struct reader checked(struct reader reader)
{
	if (reader.object && !json_is_object(reader.object)) {
		reader.object = NULL;
		reader_fail(&reader, NULL, "expected an object, in { }");
	}
	return reader;
}

struct reader reader_root(struct reader_status *status, json_t *object)
{
	return checked((struct reader){ .status = status, .index = -1, .object = object });
}

struct reader reader_child(const struct reader *parent, const char *key)
{
	return checked((struct reader){ parent->status, parent, key, -1, reader_get(parent, key) });
}

struct reader reader_element(const struct reader *parent, const char *key, size_t index)
{
	json_t *element = json_array_get(reader_get(parent, key), index);

	return checked((struct reader){ parent->status, parent, key, (long)index, element });
}

static bool is_listed(const char *const *words, const char *word)
{
	for (; words && *words; words++) {
		if (strcmp(*words, word) == 0)
			return true;
	}
	return false;
}

static void consider_words(const char *const *words, struct suggestion *suggestion,
			   struct buffer *list)
{
	for (; words && *words; words++) {
		suggestion_consider(suggestion, *words);
		buffer_printf(list, "%s%s", list->length ? ", " : "", *words);
	}
}

void reader_allow(const struct reader *reader, const char *const *keys, const char *const *more)
{
	const char *key;
	json_t *value;

	json_object_foreach(reader->object, key, value) {
		if (is_listed(keys, key) || is_listed(more, key))
			continue;

		struct suggestion suggestion = { .typed = key };
		AUTO_BUFFER known = { 0 };

		consider_words(keys, &suggestion, &known);
		consider_words(more, &suggestion, &known);
		reader_fail(reader, key, "unknown key%s (known: %s)",
			    suggestion_print(&suggestion).text, buffer_text(&known));
		return;
	}
}

json_t *reader_get(const struct reader *reader, const char *key)
{
	json_t *value = reader_ok(reader) ? json_object_get(reader->object, key) : NULL;

	return json_is_null(value) ? NULL : value;
}

bool reader_has(const struct reader *reader, const char *key)
{
	return reader_get(reader, key) != NULL;
}

bool reader_require(const struct reader *reader, const char *key)
{
	return reader_has(reader, key) || reader_fail(reader, NULL, "\"%s\" is missing", key);
}

int reader_int(const struct reader *reader, const char *key, int min, int max, int fallback)
{
	json_t *value = reader_get(reader, key);
	double number = 0;

	if (!value)
		return fallback;
	if (word_to_number(value, &number) == NUMBER_OK && number == floor(number) &&
	    number >= min && number <= max)
		return (int)number;
	reader_fail(reader, key, "must be a whole number from %d to %d", min, max);
	return fallback;
}

double reader_number(const struct reader *reader, const char *key, double fallback)
{
	json_t *value = reader_get(reader, key);
	double number = 0;

	if (!value)
		return fallback;
	if (word_to_number(value, &number) == NUMBER_OK && fabs(number) <= 1e15)
		return number;
	reader_fail(reader, key, "must be a number of up to 15 digits, such as 1200 or 0.5");
	return fallback;
}

bool reader_bool(const struct reader *reader, const char *key, bool fallback)
{
	json_t *value = reader_get(reader, key);
	bool on = fallback;

	if (value && !word_to_bool(value, &on))
		reader_fail(reader, key, "must be true or false");
	return on;
}

static bool is_printable(const char *text)
{
	while (*text) {
		if (!utf8_is_printable(utf8_next(&text)))
			return false;
	}
	return true;
}

const char *reader_string(const struct reader *reader, const char *key, const char *fallback)
{
	json_t *value = reader_get(reader, key);

	if (!value)
		return fallback;
	if (!json_is_string(value))
		reader_fail(reader, key, "must be text, in double quotes");
	else if (json_string_length(value) > MAX_TOPIC_BYTES)
		reader_fail(reader, key, "is over the limit of %d bytes", MAX_TOPIC_BYTES);
	else if (!is_printable(json_string_value(value)))
		reader_fail(reader, key, "holds a control character");
	return reader_ok(reader) ? json_string_value(value) : fallback;
}

int reader_choice(const struct reader *reader, const char *key, const char *const *choices,
		  int fallback)
{
	struct suggestion suggestion = { .typed = reader_string(reader, key, NULL) };
	AUTO_BUFFER known = { 0 };

	if (!suggestion.typed)
		return fallback;
	for (int i = 0; choices[i]; i++) {
		if (word_is(suggestion.typed, choices[i]))
			return i;
	}
	consider_words(choices, &suggestion, &known);
	reader_fail(reader, key, "\"%.64s\" is not one of %s%s", suggestion.typed,
		    buffer_text(&known), suggestion_print(&suggestion).text);
	return fallback;
}

size_t reader_array(const struct reader *reader, const char *key, size_t max)
{
	json_t *value = reader_get(reader, key);
	size_t size = json_array_size(value);

	if (value && !json_is_array(value))
		reader_fail(reader, key, "expected a list, in [ ]");
	else if (size > max)
		reader_fail(reader, key, "has %zu entries, and the limit is %zu", size, max);
	return reader_ok(reader) ? size : 0;
}

const char *reader_device(const struct reader *reader, const char *key, const char *fallback)
{
	if (!fallback)
		reader_require(reader, key);

	const char *path = reader_string(reader, key, fallback);

	if (path && path[0] == '\0')
		reader_fail(reader, key, "must be the path of a device");
	return path;
}

const char *reader_topic(const struct reader *reader, const char *key, const char *fallback)
{
	const char *topic = reader_string(reader, key, NULL);

	if (topic && (!*topic || strpbrk(topic, "+#")))
		reader_fail(reader, key, "must be one MQTT topic, not empty and without + or #");
	return topic && reader_ok(reader) ? topic : fallback;
}

bool reader_check_name(const struct reader *reader, const char *key, const char *name)
{
	size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_");

	if (length > 0 && length <= MAX_NAME_LENGTH && name[length] == '\0')
		return true;
	return reader_fail(reader, key,
			   "\"%.64s\" cannot be a name: use 1 to %d of a-z, 0-9 and _, and put "
			   "the rest in \"label\"",
			   name, MAX_NAME_LENGTH);
}
