#include "screen/request.h"

#include <math.h>
#include <string.h>

#include "json/document.h"
#include "json/reader.h"
#include "layout/convert.h"
#include "util/words.h"

#define MAX_BEEP_COUNT 255
#define DEFAULT_NOTIFICATION_SECONDS 5
#define MAX_NOTIFICATION_SECONDS 3600

static const struct beep one_beep = { .count = 1, .on = 10, .off = 5 };

json_t *request_unwrap(json_t *input, struct error *error)
{
	if (!json_is_string(input))
		return json_incref(input);
	return document_parse(json_string_value(input), json_string_length(input), error);
}

static bool is_meant_as_object(const json_t *input)
{
	const char *text = json_string_value(input);

	return text ? text[strspn(text, " \t\r\n")] == '{' : json_is_object(input);
}

bool request_whole(const json_t *input, int min, int max, int *number, struct error *error)
{
	double given = 0;

	if (word_to_number(input, &given) != NUMBER_OK || given < min || given > max)
		return error_set(error, ERROR_INVALID_VALUE,
				 "\"%.40s\" is not a number from %d to %d", input_print(input).text,
				 min, max);
	*number = (int)lround(given);
	return true;
}

bool request_backlight(const json_t *input, struct backlight *backlight, struct error *error)
{
	int level = 0;

	if (request_whole(input, 0, 100, &level, error)) {
		backlight->on = level > 0;
		if (level > 0)
			backlight->level = level;
		return true;
	}
	if (word_to_bool(input, &backlight->on))
		return true;
	if (json_is_string(input) && word_is(json_string_value(input), "toggle")) {
		backlight->on = !backlight->on;
		return true;
	}
	return error_set(error, ERROR_INVALID_VALUE, "%s, ON, OFF or TOGGLE", error->text);
}

static bool read_beep_object(json_t *input, struct beep *beep, struct error *error)
{
	json_auto_t *object = request_unwrap(input, error);
	struct reader_status status = { .error = error,
					.code = ERROR_INVALID_VALUE,
					.failed = !object };
	struct reader reader = reader_root(&status, object);

	reader_allow(&reader, KEYS("count", "on", "off"), NULL);
	beep->count = (uint8_t)reader_int(&reader, "count", 0, MAX_BEEP_COUNT, one_beep.count);
	beep->on = (uint8_t)reader_int(&reader, "on", 1, UINT8_MAX, one_beep.on);
	beep->off = (uint8_t)reader_int(&reader, "off", 0, UINT8_MAX, one_beep.off);
	return reader_ok(&reader);
}

bool request_beep(json_t *input, struct beep *beep, struct error *error)
{
	const char *text = json_string_value(input);
	bool on = true;
	int count = 1;

	*beep = one_beep;
	if (is_meant_as_object(input))
		return read_beep_object(input, beep, error);
	if ((text && word_is(text, "")) || word_to_bool(input, &on))
		count = on;
	else if (!request_whole(input, 0, MAX_BEEP_COUNT, &count, error))
		return false;
	beep->count = (uint8_t)count;
	return true;
}

static bool take_notification_text(json_t *text, struct notification_request *notification,
				   struct error *error)
{
	if (json_is_number(text))
		notification->text = json_string(input_print(text).text);
	else if (json_is_string(text) && !word_is(json_string_value(text), ""))
		notification->text = json_incref(text);
	return notification->text ||
	       error_set(error, ERROR_INVALID_VALUE, "a notification needs text");
}

bool request_notification_id(const json_t *input, char id[MAX_NOTIFICATION_ID_BYTES + 1],
			     struct error *error)
{
	struct value_text printed = input_print(input);
	AUTO_FREE char *bare =
		word_trimmed(json_is_string(input) ? json_string_value(input) : printed.text);

	if ((!json_is_string(input) && !json_is_number(input)) ||
	    strlen(bare) > MAX_NOTIFICATION_ID_BYTES)
		return error_set(
			error, ERROR_INVALID_VALUE,
			"a notification's id must be a number, or a text of up to %d bytes",
			MAX_NOTIFICATION_ID_BYTES);
	memcpy(id, bare, strlen(bare) + 1);
	return true;
}

static bool read_notification_object(json_t *object, struct notification_request *notification,
				     struct error *error)
{
	struct reader_status status = { .error = error, .code = ERROR_INVALID_VALUE };
	struct reader reader = reader_root(&status, object);
	json_t *beep = reader_get(&reader, "beep");
	json_t *id = reader_get(&reader, "id");

	reader_allow(&reader, KEYS("text", "seconds", "beep", "id"), NULL);

	int seconds = reader_int(&reader, "seconds", 0, MAX_NOTIFICATION_SECONDS, 0);

	if (!reader_ok(&reader))
		return false;
	if (seconds > 0)
		notification->seconds = seconds;
	if (beep && !request_beep(beep, &notification->beep, error))
		return error_prefix(error, "beep");
	if (id && !request_notification_id(id, notification->id, error))
		return false;
	return take_notification_text(reader_get(&reader, "text"), notification, error);
}

bool request_notification(json_t *input, struct notification_request *notification,
			  struct error *error)
{
	*notification = (struct notification_request){ .seconds = DEFAULT_NOTIFICATION_SECONDS };
	if (!is_meant_as_object(input))
		return take_notification_text(input, notification, error);

	json_auto_t *object = request_unwrap(input, error);

	/* A message may start with a brace, but one that names our key is JSON gone wrong. */
	if (!object && !strstr(json_string_value(input), "\"text\""))
		return take_notification_text(input, notification, error);
	return object && read_notification_object(object, notification, error);
}
