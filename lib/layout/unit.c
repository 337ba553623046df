#include "layout/unit.h"

#include <string.h>

#include "util/mem.h"

#define DEGREE_SIGN "\u00B0"

static const char *skip_degree_sign(const char *unit)
{
	return strncmp(unit, DEGREE_SIGN, strlen(DEGREE_SIGN)) == 0 && unit[strlen(DEGREE_SIGN)]
		       ? unit + strlen(DEGREE_SIGN)
		       : unit;
}

static size_t without_ending(const char *text, size_t length, const char *ending)
{
	size_t size = strlen(ending);

	return size < length && memcmp(text + length - size, ending, size) == 0 ? length - size
										: length;
}

enum number_parse unit_read_number(const char *unit, const json_t *input, double *number)
{
	static const char *const fillers[] = { DEGREE_SIGN, "\u00BA", " ", "\u00A0", "\u202F" };
	enum number_parse parse = word_to_number(input, number);

	if (parse != NUMBER_INVALID || !unit || !json_is_string(input))
		return parse;

	AUTO_FREE char *text = word_trimmed(json_string_value(input));
	const char *symbol = skip_degree_sign(unit);
	size_t length = without_ending(text, strlen(text), symbol);

	if (length == strlen(text) && (strcmp(symbol, "C") == 0 || strcmp(symbol, "F") == 0))
		length = without_ending(text, length, *symbol == 'C' ? "\u2103" : "\u2109");
	if (length == strlen(text))
		return NUMBER_INVALID;
	for (size_t i = 0; i < ARRAY_SIZE(fillers); i++)
		length = without_ending(text, length, fillers[i]);

	json_auto_t *bare = json_stringn(text, length);

	return word_to_number(bare, number);
}
