/* A line with an item's format, then the value that it is given. */
#include "layout/format.h"

#include "tests/fuzz/fuzz.h"
#include "util/words.h"

/* The widest number is 309 digits with their separators, a sign, a point and 9 decimals. */
#define WIDEST_FIELD 423

void fuzz_one(struct input input)
{
	AUTO_FREE char *format = take_text(&input, '\n');
	AUTO_FREE char *text = take_text(&input, '\n');
	json_auto_t *value = json_string(text);
	AUTO_BUFFER out = { 0 };
	struct error error = { 0 };
	double number = 0;

	if (!format_check(format, &error)) {
		require_explained(&error);
		return;
	}
	if (!value || !utf8_is_valid(format))
		return;

	bool numeric = word_to_number(value, &number) == NUMBER_OK;

	format_apply(format, text, numeric ? &number : NULL, take_byte(&input) % 2, &out);
	REQUIRE(utf8_is_valid(buffer_text(&out)) && strlen(buffer_text(&out)) == out.length);
	REQUIRE(out.length <= strlen(format) * (WIDEST_FIELD + 2 * strlen(text)));
	/* A time can become the name of a day. */
	if (strchr(format, '%'))
		return;
	/* A value is never read as a format itself. */
	REQUIRE(numeric || strstr(buffer_text(&out), text));
	REQUIRE(!numeric || strpbrk(buffer_text(&out), "0123456789"));
}
