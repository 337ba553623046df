#include <math.h>

#include "util/utf8.h"
#include "wgb/internal.h"

bool field_int(const json_t *object, const char *key, int min, int max, int *out)
{
	const json_t *field = json_object_get(object, key);
	double number = json_number_value(field);

	if (!json_is_number(field) || number < min || number > max || number != trunc(number))
		return false;
	*out = (int)number;
	return true;
}

const char *field_text(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text ? text : "";
}

json_t *printable_string(const char *text, size_t length)
{
	AUTO_BUFFER out = { 0 };

	for (; *text && length > 0; length--) {
		uint32_t character = utf8_next(&text);
		char bytes[UTF8_MAX_BYTES];

		buffer_add(&out, bytes,
			   utf8_encode(utf8_is_printable(character) ? character : ' ', bytes));
	}
	return json_string(buffer_text(&out));
}

void set_int(json_t *object, const char *key, int value)
{
	json_object_set_new(object, key, json_integer(value));
}
