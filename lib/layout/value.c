#include "layout/value.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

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

json_t *value_to_json(const struct value *value)
{
	if (value->kind == VALUE_BOOLEAN)
		return json_boolean(value->on);
	if (value->kind == VALUE_TEXT)
		return json_string(value->text);
	if (value->kind == VALUE_NONE)
		return json_null();
	return is_whole(value->number) ? json_integer((json_int_t)value->number)
				       : json_real(value->number);
}
