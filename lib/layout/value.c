#include "layout/value.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/utf8.h"

static bool is_whole(double number)
{
	return fabs(number) < 1e15 && number == floor(number);
}

bool value_equal(const struct value *a, const struct value *b)
{
	if (a->kind != b->kind)
		return false;
	if (a->kind == VALUE_BOOLEAN)
		return a->on == b->on;
	if (a->kind == VALUE_NUMBER)
		return a->number == b->number;
	return a->kind == VALUE_NONE || strcmp(a->text, b->text) == 0;
}

struct value_text value_print(const struct value *value)
{
	struct value_text out = { "" };

	if (value->kind == VALUE_BOOLEAN)
		snprintf(out.text, sizeof(out.text), "%s", value->on ? "ON" : "OFF");
	else if (value->kind == VALUE_TEXT)
		memcpy(out.text, value->text, sizeof(out.text));
	else if (value->kind == VALUE_NUMBER && is_whole(value->number))
		snprintf(out.text, sizeof(out.text), "%lld", (long long)value->number);
	else if (value->kind == VALUE_NUMBER)
		snprintf(out.text, sizeof(out.text), "%.15g", value->number);
	return out;
}

json_t *number_to_json(double number)
{
	return is_whole(number) ? json_integer((json_int_t)number) : json_real(number);
}

json_t *value_to_json(const struct value *value)
{
	if (value->kind == VALUE_BOOLEAN)
		return json_boolean(value->on);
	if (value->kind == VALUE_TEXT)
		return json_string(value->text);
	if (value->kind == VALUE_NONE)
		return json_null();
	return number_to_json(value->number);
}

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

double number_tidy(double number, double magnitude)
{
	char text[32];

	if (is_whole(number))
		return number + 0.0;

	/* Taking 273.15 from 273.25 leaves four digits fewer that mean anything. */
	int lost =
		magnitude > fabs(number) ? (int)fmin(ceil(log10(magnitude / fabs(number))), 15) : 0;

	if (lost == 15)
		return 0;
	snprintf(text, sizeof(text), "%.*g", 15 - lost, number);

	double rounded = strtod(text, NULL);

	return isfinite(rounded) ? rounded : number;
}

int number_decimals(double number, int most)
{
	char digits[32];
	int decimals = most;

	snprintf(digits, sizeof(digits), "%.*f", most, fabs(fmod(number, 1)));
	while (decimals > 0 && digits[1 + decimals] == '0')
		decimals--;
	return decimals;
}
