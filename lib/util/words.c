#include "util/words.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "util/mem.h"

#define SPACES " \t\r\n"
#define DIGITS "0123456789"
#define MINUS_SIGN "\u2212"

static bool is_blank(const char *text)
{
	return text[strspn(text, SPACES)] == '\0';
}

bool word_is(const char *text, const char *word)
{
	size_t length = strlen(word);

	text += strspn(text, SPACES);
	return strncasecmp(text, word, length) == 0 && is_blank(text + length);
}

char *word_trimmed(const char *text)
{
	char *copy = xstrdup(text + strspn(text, SPACES));

	for (size_t end = strlen(copy); end > 0 && strchr(SPACES, copy[end - 1]); end--)
		copy[end - 1] = '\0';
	return copy;
}

bool word_is_among(const char *text, const char *const *words)
{
	while (*words && !word_is(text, *words))
		words++;
	return *words != NULL;
}

bool word_is_listed(const char *text, const char *const *words)
{
	for (; words && *words; words++) {
		if (strcmp(*words, text) == 0)
			return true;
	}
	return false;
}

void word_list_add(const char **list, size_t most, const char *const *words)
{
	for (; words && *words; words++) {
		size_t i = 0;

		while (list[i] && strcmp(list[i], *words) != 0)
			i++;
		if (i < most)
			list[i] = *words;
	}
}

bool word_means_absent(const char *text)
{
	static const char *const words[] = { "",    "unknown", "unavailable", "null", "none",
					     "nan", "-nan",    "undefined",   NULL };

	return word_is_among(text, words);
}

/* True if the comma could as well be separating thousands. */
static bool comma_is_ambiguous(const char *text, const char *comma)
{
	text += strspn(text, "+-");

	size_t before = (size_t)(comma - text);

	return before >= 1 && before <= 3 && strspn(text, DIGITS) == before && text[0] != '0' &&
	       strspn(comma + 1, DIGITS) == 3;
}

static enum number_parse parse_number(const char *text, double *number)
{
	char plain[64] = "";
	char *end = NULL;

	text += strspn(text, SPACES);
	if (strncmp(text, MINUS_SIGN, strlen(MINUS_SIGN)) == 0) {
		plain[0] = '-';
		text += strlen(MINUS_SIGN);
	}

	size_t length = strcspn(text, SPACES);

	if (length + 2 > sizeof(plain) || !is_blank(text + length))
		return NUMBER_INVALID;
	/* A JSON encoder puts a number that it holds as a string in quotes. */
	if (length > 2 && text[0] == '"' && text[length - 1] == '"') {
		text++;
		length -= 2;
	}
	memcpy(strchr(plain, '\0'), text, length);

	char *comma = strchr(plain, ',');

	if (comma && comma_is_ambiguous(plain, comma))
		return NUMBER_AMBIGUOUS;
	if (comma)
		*comma = '.';
	*number = strtod(plain, &end);
	return end != plain && *end == '\0' && isfinite(*number) ? NUMBER_OK : NUMBER_INVALID;
}

enum number_parse word_to_number(const json_t *input, double *number)
{
	const char *text = json_string_value(input);

	if (json_is_number(input)) {
		*number = json_number_value(input);
		return NUMBER_OK;
	}
	if (!text)
		return json_is_null(input) ? NUMBER_ABSENT : NUMBER_INVALID;

	enum number_parse result = parse_number(text, number);

	return result == NUMBER_INVALID && word_means_absent(text) ? NUMBER_ABSENT : result;
}

bool word_to_bool(const json_t *input, bool *on)
{
	static const char *const words[] = { "off", "on", "false", "true", "no", "yes" };
	double number = 0;

	if (json_is_boolean(input)) {
		*on = json_is_true(input);
		return true;
	}
	for (size_t i = 0; json_is_string(input) && i < ARRAY_SIZE(words); i++) {
		if (word_is(json_string_value(input), words[i])) {
			*on = i % 2;
			return true;
		}
	}
	if (word_to_number(input, &number) != NUMBER_OK || (number != 0 && number != 1))
		return false;
	*on = number == 1;
	return true;
}

bool word_is_decimal(const char *text)
{
	text += strspn(text, SPACES);
	text += *text == '-' || *text == '+';

	size_t whole = strspn(text, DIGITS);
	size_t fraction = text[whole] == '.' ? strspn(text + whole + 1, DIGITS) : 0;

	return whole > 0 && is_blank(text + whole + (fraction > 0 ? fraction + 1 : 0));
}

bool word_same_number(const char *a, const char *b)
{
	/* Two long ids can round to the same double. */
	return word_is_decimal(a) && word_is_decimal(b) &&
	       strcspn(a + strspn(a, SPACES "+-"), SPACES ".") <= EXACT_DIGITS &&
	       strtod(a, NULL) == strtod(b, NULL);
}

static char *scalar_text(const json_t *scalar)
{
	if (json_is_integer(scalar))
		return xasprintf("%" JSON_INTEGER_FORMAT, json_integer_value(scalar));
	if (json_is_real(scalar))
		return xasprintf("%.15g", json_real_value(scalar));
	return json_is_string(scalar) ? xstrdup(json_string_value(scalar)) : NULL;
}

bool word_same_value(const json_t *a, const json_t *b)
{
	bool truths[2] = { false, false };

	if (json_is_boolean(a) || json_is_boolean(b))
		return word_to_bool(a, &truths[0]) && word_to_bool(b, &truths[1]) &&
		       truths[0] == truths[1];

	AUTO_FREE char *first = scalar_text(a);
	AUTO_FREE char *second = scalar_text(b);
	bool has_number = json_is_number(a) || json_is_number(b);

	return first && second &&
	       (word_is(first, second) || (has_number && word_same_number(first, second)));
}

const char *article(const char *noun)
{
	/* Not "u": in "unit" and "uart" it sounds like a consonant. */
	return *noun && strchr("aeio", *noun) ? "an" : "a";
}
