#include "layout/convert.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "layout/format.h"
#include "util/utf8.h"
#include "util/words.h"

struct value_text input_print(const json_t *input)
{
	struct value number = { .kind = VALUE_NUMBER, .number = json_number_value(input) };
	const char *text = json_string_value(input);
	struct value_text out = { "" };

	if (json_is_number(input))
		return value_print(&number);
	if (json_is_boolean(input))
		text = json_is_true(input) ? "true" : "false";
	else if (json_is_object(input) || json_is_array(input))
		text = json_is_object(input) ? "{...}" : "[...]";
	utf8_copy_printable(out.text, sizeof(out.text), text ? text : "null");
	return out;
}

static enum conversion refuse(const json_t *input, const char *cause, struct error *error)
{
	char shown[48];

	utf8_copy_printable(shown, sizeof(shown), input_print(input).text);
	error_set(error, ERROR_INVALID_VALUE, "\"%s\" %s", shown, cause);
	return CONVERSION_REFUSED;
}

static enum conversion no_reading(const json_t *input, struct error *error)
{
	refuse(input, "is no reading, so the last value stays", error);
	return CONVERSION_NO_READING;
}

static enum conversion to_boolean(const json_t *input, struct value *value, struct error *error)
{
	double number = 0;

	if (word_to_bool(input, &value->on))
		return CONVERTED;
	if (json_is_string(input) && word_is(json_string_value(input), "toggle")) {
		value->on = !value->on;
		return CONVERTED;
	}
	if (word_to_number(input, &number) == NUMBER_ABSENT)
		return no_reading(input, error);
	return refuse(input, "is not ON, OFF or TOGGLE", error);
}

/* Rounds off binary noise, so that a value is the same after it was printed and read again. */
static double tidy(double number)
{
	char text[32];

	if (number == floor(number) && fabs(number) < 1e15)
		return number + 0.0;
	snprintf(text, sizeof(text), "%.15g", number);
	return strtod(text, NULL);
}

static enum conversion to_number(const struct item *item, const json_t *input, struct value *value,
				 struct error *error)
{
	double number = 0;
	enum number_parse parse = word_to_number(input, &number);

	if (parse == NUMBER_ABSENT)
		return no_reading(input, error);
	if (parse == NUMBER_AMBIGUOUS)
		return refuse(input, "is ambiguous: leave the comma out, or use a point", error);
	if (parse == NUMBER_INVALID)
		return refuse(input, "is not a number", error);
	if (item->type->holds == HOLDS_WHOLE) {
		number = round(number);
		if (number < item->min || number > item->max) {
			char cause[64];

			snprintf(cause, sizeof(cause), "is outside %.0f..%.0f", item->min,
				 item->max);
			return refuse(input, cause, error);
		}
	}
	value->number = tidy(CLAMP(number, item->min, item->max));
	return CONVERTED;
}

/* Control characters cannot be drawn, and emoji selectors would show as boxes. */
static uint32_t drawable(uint32_t character)
{
	if (character == '\t' || character == '\n')
		return ' ';
	if (character == 0xFE0F || character == 0xFEFF)
		return 0;
	return utf8_is_printable(character) ? character : 0;
}

bool convert_text(const struct item *item, const char *text, struct value *value)
{
	const char *end = strchr(text, '\0');
	size_t used = 0;

	*value = (struct value){ .kind = VALUE_TEXT, .text = "" };
	while (end > text && (end[-1] == '\n' || end[-1] == '\r'))
		end--;
	for (int count = 0; text < end;) {
		uint32_t character = drawable(utf8_next(&text));
		char bytes[UTF8_MAX_BYTES];

		if (!character)
			continue;

		size_t length = utf8_encode(character, bytes);

		if (++count > item->text_length || used + length > MAX_TEXT_BYTES)
			return false;
		memcpy(&value->text[used], bytes, length);
		used += length;
	}
	return true;
}

static char *trimmed(const char *text)
{
	char *copy = xstrdup(text + strspn(text, " \t\r\n"));

	for (size_t end = strlen(copy); end > 0 && strchr(" \t\r\n", copy[end - 1]); end--)
		copy[end - 1] = '\0';
	return copy;
}

static bool to_formatted(const struct item *item, const json_t *input, const char *text,
			 struct value *value)
{
	AUTO_BUFFER formatted = { 0 };
	AUTO_FREE char *bare = trimmed(text);
	double number = 0;
	enum number_parse parse = word_to_number(input, &number);

	if (parse == NUMBER_ABSENT)
		return convert_text(item, text, value);
	/* More than fits would be cut anyway, and a format can repeat it many times. */
	bare[strnlen(bare, 4 * MAX_TEXT_BYTES)] = '\0';
	format_apply(item->format, bare, parse == NUMBER_OK ? &number : NULL, &formatted);
	return convert_text(item, buffer_text(&formatted), value);
}

static enum conversion to_text(const struct item *item, const json_t *input, struct value *value,
			       struct error *error)
{
	struct value_text printed;
	const char *text = json_string_value(input);

	if (json_is_null(input))
		return no_reading(input, error);
	if (json_is_object(input) || json_is_array(input))
		return refuse(input, "is not text", error);
	if (!text) {
		printed = input_print(input);
		text = printed.text;
	}

	bool whole = item->format ? to_formatted(item, input, text, value)
				  : convert_text(item, text, value);

	return whole ? CONVERTED : CONVERTED_CUT;
}

enum conversion convert_input(const struct item *item, const json_t *input, struct value *value,
			      struct error *error)
{
	switch (item->type->holds) {
	case HOLDS_BOOLEAN:
		return to_boolean(input, value, error);
	case HOLDS_SCALED:
	case HOLDS_WHOLE:
		return to_number(item, input, value, error);
	case HOLDS_TEXT:
		return to_text(item, input, value, error);
	default:
		error_set(error, ERROR_INVALID_VALUE,
			  "a clock takes no value: it shows local time");
		return CONVERSION_REFUSED;
	}
}

struct value convert_nothing(const struct item *item)
{
	switch (item->type->holds) {
	case HOLDS_BOOLEAN:
		return (struct value){ .kind = VALUE_BOOLEAN, .on = false };
	case HOLDS_SCALED:
	case HOLDS_WHOLE:
		return (struct value){ VALUE_NUMBER, .number = CLAMP(0, item->min, item->max) };
	case HOLDS_TEXT:
		return (struct value){ .kind = VALUE_TEXT, .text = "" };
	default:
		return (struct value){ .kind = VALUE_NONE };
	}
}

uint16_t convert_to_raw(const struct item *item, const struct value *value)
{
	if (value->kind != VALUE_NUMBER)
		return value->kind == VALUE_BOOLEAN && value->on;
	if (item->type->holds == HOLDS_WHOLE)
		return (uint16_t)value->number;

	double share = (value->number - item->min) / (item->max - item->min);

	return (uint16_t)(item->raw_min +
			  lround(CLAMP(share, 0, 1) * (item->raw_max - item->raw_min)));
}

struct value convert_from_raw(const struct item *item, uint16_t raw)
{
	if (item->type->holds == HOLDS_BOOLEAN)
		return (struct value){ .kind = VALUE_BOOLEAN, .on = raw != 0 };

	double step = (item->max - item->min) / (item->raw_max - item->raw_min);
	double number =
		item->min + (CLAMP(raw, item->raw_min, item->raw_max) - item->raw_min) * step;
	bool whole_ends = item->min == floor(item->min) && item->max == floor(item->max);
	/* A lamp wants 127 of 254, not 126.99; elsewhere, keep two digits more than a step has. */
	double unit = whole_ends && step >= 1 ? 1 : pow(10, floor(log10(step)) - 2);

	number = round(number / unit) * unit;
	return (struct value){ VALUE_NUMBER, .number = tidy(CLAMP(number, item->min, item->max)) };
}
