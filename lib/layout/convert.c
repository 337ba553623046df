#include "layout/convert.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "layout/format.h"
#include "layout/unit.h"
#include "util/utf8.h"
#include "util/words.h"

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

static enum conversion refuse_number(const struct item *item, const json_t *input,
				     struct error *error)
{
	const char *text = json_string_value(input);
	char *rest = NULL;

	if (text && isfinite(strtod(text, &rest)) && rest != text && !strpbrk(rest, "0123456789"))
		return refuse(
			input,
			item->unit
				? "is not a number in the item's \"unit\""
				: "is not a number; if it has a unit, give the item that \"unit\"",
			error);
	return refuse(input, "is not a number", error);
}

static enum conversion to_any_number(const struct item *item, const json_t *input, double *number,
				     struct error *error)
{
	enum number_parse parse = unit_read_number(item->unit, input, number);

	if (parse == NUMBER_ABSENT)
		return no_reading(input, error);
	if (parse == NUMBER_AMBIGUOUS)
		return refuse(input, "is ambiguous: leave the comma out, or use a point", error);
	return parse == NUMBER_OK ? CONVERTED : refuse_number(item, input, error);
}

static enum conversion to_number(const struct item *item, const json_t *input, struct value *value,
				 struct error *error)
{
	double number = 0;
	enum conversion conversion = to_any_number(item, input, &number, error);

	if (conversion != CONVERTED)
		return conversion;
	if (item->type->holds == HOLDS_WHOLE) {
		number = round(number);
		if (number < item->min || number > item->max) {
			char cause[64];

			snprintf(cause, sizeof(cause), "is outside %.0f..%.0f", item->min,
				 item->max);
			return refuse(input, cause, error);
		}
	}
	value->number = number_tidy(CLAMP(number, item->min, item->max), 0);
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

static bool copy_text(const char *text, int most_characters, struct value *value)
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

		if (++count > most_characters || used + length > MAX_TEXT_BYTES)
			return false;
		memcpy(&value->text[used], bytes, length);
		used += length;
	}
	return true;
}

bool convert_text(const struct item *item, const char *text, struct value *value)
{
	return copy_text(text, item->text_length, value);
}

struct value convert_from_option(const struct item *item, size_t index)
{
	struct value value = { .kind = VALUE_TEXT };

	memcpy(value.text, input_print(json_array_get(item->options, index)).text,
	       sizeof(value.text));
	return value;
}

/* The same text wins over one in another letter case, or the same number. */
int convert_find_option(const struct item *item, const char *text)
{
	struct value wanted;
	struct value option;
	int near = -1;

	if (!item->options || !copy_text(text, MAX_TEXT_BYTES, &wanted))
		return -1;
	for (size_t i = 0; i < json_array_size(item->options); i++) {
		copy_text(convert_from_option(item, i).text, MAX_TEXT_BYTES, &option);
		if (value_equal(&wanted, &option))
			return (int)i;
		if (near < 0 && (word_is(wanted.text, option.text) ||
				 word_same_number(wanted.text, option.text)))
			near = (int)i;
	}
	return near;
}

static enum conversion to_option(const struct item *item, const json_t *input, struct value *value,
				 struct error *error)
{
	struct value_text printed = input_print(input);
	const char *text = json_is_string(input) ? json_string_value(input) : printed.text;
	int index = convert_find_option(item, text);
	AUTO_BUFFER cause = { 0 };

	if (index >= 0) {
		*value = convert_from_option(item, (size_t)index);
		return CONVERTED;
	}
	if (word_means_absent(text))
		return no_reading(input, error);
	for (size_t i = 0; i < json_array_size(item->options); i++)
		buffer_printf(&cause, "%s %s", i ? "," : "is not one of",
			      convert_from_option(item, i).text);
	return refuse(input, buffer_text(&cause), error);
}

static bool to_formatted(const struct item *item, const char *format, const json_t *input,
			 const char *text, struct value *value)
{
	AUTO_BUFFER formatted = { 0 };
	AUTO_FREE char *bare = word_trimmed(text);
	double number = 0;
	/* {} changes no text, so a unit stays in it. */
	enum number_parse parse = convert_takes_words(item)
					  ? word_to_number(input, &number)
					  : unit_read_number(item->unit, input, &number);

	if (parse == NUMBER_ABSENT && convert_means_absent(item, bare))
		return convert_text(item, text, value);
	/* More than fits would be cut anyway, and a format can repeat it many times. */
	bare[strnlen(bare, 4 * MAX_TEXT_BYTES)] = '\0';
	format_apply(format, bare, parse == NUMBER_OK ? &number : NULL, item->decimal_comma,
		     &formatted);
	return convert_text(item, buffer_text(&formatted), value);
}

/* With no format, a text that was set is left as it was written, even if it looks like a number. */
static const char *format_for(const struct item *item, const json_t *input, const char *text)
{
	bool is_number = json_is_number(input) || (item->source.topic && word_is_decimal(text));

	return !item->format && item->decimal_comma && is_number ? "{}" : item->format;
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

	const char *format = format_for(item, input, text);
	bool whole = format ? to_formatted(item, format, input, text, value)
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
		return (item->options ? to_option : to_text)(item, input, value, error);
	default:
		error_set(error, ERROR_INVALID_VALUE,
			  "a clock takes no value: it shows local time");
		return CONVERSION_REFUSED;
	}
}

bool convert_takes_words(const struct item *item)
{
	return item->type->holds == HOLDS_TEXT &&
	       !(item->format && format_needs_number(item->format));
}

bool convert_has_unit(const struct item *item, const json_t *input)
{
	double number = 0;

	return word_to_number(input, &number) == NUMBER_INVALID &&
	       unit_read_number(item->unit, input, &number) == NUMBER_OK;
}

bool convert_means_absent(const struct item *item, const char *text)
{
	if (!word_means_absent(text) || convert_find_option(item, text) >= 0)
		return false;
	if (!convert_takes_words(item))
		return true;
	/* "none" is a thermostat's preset, and "Nan" a name. Python's None is no value. */
	if (word_is(text, "none"))
		return strstr(text, "None") != NULL;
	return !strstr(text, "Nan");
}

enum conversion convert_to_reading(const struct item *item, const json_t *input,
				   struct value *reading, struct error *error)
{
	enum item_holds holds = item->type->holds;

	if (holds == HOLDS_BOOLEAN)
		return to_boolean(input, reading, error);
	if (holds != HOLDS_TEXT || json_is_number(input) ||
	    (!convert_takes_words(item) && convert_has_unit(item, input))) {
		*reading = (struct value){ VALUE_NUMBER, .number = 0 };
		return to_any_number(item, input, &reading->number, error);
	}
	if (json_is_null(input))
		return no_reading(input, error);
	if (json_is_object(input) || json_is_array(input))
		return refuse(input, "is not text", error);
	copy_text(json_is_string(input) ? json_string_value(input) : input_print(input).text,
		  MAX_TEXT_BYTES, reading);
	return CONVERTED;
}

enum conversion convert_from_reading(const struct item *item, const struct value *reading,
				     struct value *value, struct error *error)
{
	json_auto_t *input = value_to_json(reading);

	*value = convert_nothing(item);
	return convert_input(item, input, value, error);
}

bool convert_placeholder(const struct item *item, struct value *value)
{
	const json_t *given = item->placeholder;
	struct error unused;

	*value = convert_nothing(item);
	if (item->type->holds == HOLDS_TEXT) {
		convert_text(item, given ? input_print(given).text : DEFAULT_PLACEHOLDER, value);
		return true;
	}
	if (item->type->holds == HOLDS_BOOLEAN)
		return given && word_to_bool(given, &value->on);
	return given && word_to_number(given, &value->number) == NUMBER_OK &&
	       value->number >= item->min && value->number <= item->max &&
	       to_number(item, given, value, &unused) == CONVERTED;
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
		return item->options ? convert_from_option(item, 0)
				     : (struct value){ .kind = VALUE_TEXT, .text = "" };
	default:
		return (struct value){ .kind = VALUE_NONE };
	}
}
