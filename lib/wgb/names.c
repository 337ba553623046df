#include <stdio.h>
#include <string.h>

#include "wgb/internal.h"

static bool is_lower(char c)
{
	return c >= 'a' && c <= 'z';
}

static bool is_upper(char c)
{
	return c >= 'A' && c <= 'Z';
}

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

/* True at the T of RoomTemp, but nowhere in CANopen. `at` is not a title's first character. */
static bool starts_word(const char *at)
{
	return is_upper(at[0]) && is_lower(at[-1]);
}

struct name name_from(const char *title)
{
	struct name name = { 0 };
	size_t length = 0;
	bool gap = false;

	for (const char *at = title; *at; at++) {
		if (!is_lower(*at) && !is_upper(*at) && !is_digit(*at)) {
			gap = true;
			continue;
		}
		gap = length > 0 && (gap || starts_word(at));
		if (length + gap >= MAX_NAME_LENGTH)
			break;
		if (gap)
			name.text[length++] = '_';
		name.text[length++] = is_upper(*at) ? (char)(*at - 'A' + 'a') : *at;
		gap = false;
	}
	return name;
}

/* Each key of `taken` holds the last number tried after it, so that none is tried twice. */
json_t *name_claim(json_t *taken, struct name name, const char *fallback)
{
	const char *stem = name.text[0] ? name.text : fallback;
	json_t *unique = json_string(stem);
	json_t *last = json_object_get(taken, stem);

	while (json_object_get(taken, json_string_value(unique))) {
		char suffix[24];
		int length = snprintf(suffix, sizeof(suffix), "_%" JSON_INTEGER_FORMAT,
				      json_integer_value(last) + 1);

		json_integer_set(last, json_integer_value(last) + 1);
		json_decref(unique);
		unique = json_sprintf("%.*s%s", MAX_NAME_LENGTH - length, stem, suffix);
	}
	json_object_set_new(taken, json_string_value(unique), json_integer(1));
	return unique;
}
