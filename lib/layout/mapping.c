#include "layout/mapping.h"

#include <math.h>

#include "util/words.h"

bool mapping_scales(const struct mapping *mapping)
{
	return mapping->scale != 1 || mapping->offset != 0;
}

/* The best match wins: the same text, then that in any letter case, then the same number. */
json_t *mapping_look_up(const struct mapping *mapping, const json_t *input)
{
	if (!mapping->map)
		return NULL;

	struct value_text printed = input_print(input);
	const char *text = json_is_string(input) ? json_string_value(input) : printed.text;
	json_t *meaning = json_object_get(mapping->map, text);
	json_t *same_number = NULL;
	const char *word;

	if (meaning)
		return meaning;
	json_object_foreach(mapping->map, word, meaning) {
		if (word_is(text, word))
			return meaning;
		if (!same_number && word_same_number(text, word))
			same_number = meaning;
	}
	return same_number;
}

json_t *map_look_up_value(json_t *map, const struct value *value)
{
	json_auto_t *input = map ? value_to_json(value) : NULL;
	const char *word;
	json_t *meaning;

	if (value->kind != VALUE_BOOLEAN)
		return mapping_look_up(&(struct mapping){ .map = map }, input);
	json_object_foreach(map, word, meaning) {
		json_auto_t *key = json_string(word);

		if (word_same_value(key, input))
			return meaning;
	}
	return NULL;
}

json_t *mapping_scale(const struct mapping *mapping, double number)
{
	double product = number * mapping->scale;
	double sum = product + mapping->offset;

	if (!isfinite(sum))
		return json_null();
	return number_to_json(number_tidy(sum, fmax(fabs(product), fabs(sum))));
}
