#include "json/foreign.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "util/utf8.h"
#include "util/words.h"

#define SPACES " \t\r\n"
#define DIGITS "0123456789"
#define ESCAPED_ZERO "\\u0000"
#define ESCAPE_LENGTH 6
#define MAX_PLAIN_BYTES 2048 /* so few that they need no other limit */

json_t *foreign_parse_if_plain(const char *bytes, size_t size)
{
	size_t digits = 0;
	bool is_fraction = false;

	if (size > MAX_PLAIN_BYTES)
		return NULL;
	for (size_t i = 0; i < size; i++) {
		if (bytes[i] < '0' || bytes[i] > '9') {
			digits = 0;
			is_fraction = bytes[i] == '.';
		} else if (++digits > EXACT_DIGITS && !is_fraction) {
			return NULL;
		}
	}
	return json_loadb(bytes, size, JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL, NULL);
}

void foreign_copy_bytes(const char *bytes, size_t size, struct buffer *out)
{
	while (size > 0 && bytes[size - 1] == '\0')
		size--;
	for (const char *zero; (zero = memchr(bytes, '\0', size));) {
		buffer_add(out, bytes, (size_t)(zero - bytes));
		buffer_add_text(out, ESCAPED_ZERO);
		size -= (size_t)(zero + 1 - bytes);
		bytes = zero + 1;
	}
	buffer_add(out, bytes, size);
}

/* The number in a \uXXXX, or -1. */
static long escaped_unit(const char *text)
{
	char digits[5] = "";

	if (text[0] != '\\' || text[1] != 'u')
		return -1;
	memcpy(digits, text + 2, strnlen(text + 2, 4));
	return strspn(digits, DIGITS "abcdefABCDEF") == 4 ? strtol(digits, NULL, 16) : -1;
}

static void copy_unicode_escape(const char **in, uint32_t quote, struct buffer *out)
{
	const char *start = *in;
	long unit = escaped_unit(start);

	*in += ESCAPE_LENGTH;
	if (unit == 0) {
		while (escaped_unit(*in) == 0)
			*in += ESCAPE_LENGTH;
		/* Firmware pads a name with zeros. Those in the middle of one are damage. */
		if ((unsigned char)**in != quote)
			buffer_add_text(out, FOREIGN_DAMAGE);
	} else if ((unit & 0xFC00) == 0xD800 && (escaped_unit(*in) & ~0x3FF) == 0xDC00) {
		*in += ESCAPE_LENGTH;
		buffer_add(out, start, (size_t)(*in - start));
	} else if ((unit & 0xF800) == 0xD800) {
		buffer_add_text(out, FOREIGN_DAMAGE);
	} else {
		buffer_add(out, start, ESCAPE_LENGTH);
	}
}

static void copy_escape(const char **in, uint32_t quote, struct buffer *out)
{
	char next = (*in)[1];

	if (escaped_unit(*in) >= 0) {
		copy_unicode_escape(in, quote, out);
	} else if (next && strchr("\"\\/bfnrt", next)) {
		buffer_add(out, *in, 2);
		*in += 2;
	} else if (next == '\'') {
		buffer_add(out, "'", 1);
		*in += 2;
	} else {
		buffer_add_text(out, "\\\\");
		(*in)++;
	}
}

static void copy_character(const char **in, struct buffer *out)
{
	const char *start = *in;
	uint32_t character = utf8_next(in);

	if (character == UTF8_INVALID)
		buffer_add_text(out, FOREIGN_DAMAGE);
	else if (character < ' ' || character == '"' || character == '\\')
		buffer_printf(out, "\\u%04x", (unsigned int)character);
	else
		buffer_add(out, start, (size_t)(*in - start));
}

static bool closes(uint32_t character, uint32_t quote)
{
	bool is_curly = character >= 0x201C && character <= 0x201E;

	return quote < 0x80 ? character == quote : is_curly || character == '"';
}

/* A quote that nothing of JSON follows is part of the text, as in 5" disk. */
static bool may_follow_string(const char *text)
{
	text += strspn(text, SPACES);
	return strchr(",:}]/#", *text) || (unsigned char)*text >= 0x80;
}

static size_t count_plain(const char *text)
{
	size_t count = 0;

	while (text[count] >= ' ' && text[count] <= '~' && !strchr("\"'\\", text[count]))
		count++;
	return count;
}

bool foreign_copy_string(const char **in, struct buffer *out)
{
	uint32_t quote = utf8_next(in);

	buffer_add(out, "\"", 1);
	while (**in) {
		const char *next = *in;
		size_t plain = count_plain(*in);

		if (plain > 0) {
			buffer_add(out, *in, plain);
			*in += plain;
		} else if (closes(utf8_next(&next), quote) && may_follow_string(next)) {
			buffer_add(out, "\"", 1);
			*in = next;
			return true;
		} else if (**in == '\\') {
			copy_escape(in, quote, out);
		} else {
			copy_character(in, out);
		}
	}
	return false;
}

/* True if JSON allows it, and a double holds it without a changed digit before the point. */
static bool is_strict_number(const char *word)
{
	const char *digits = word + (*word == '-');
	size_t whole = strspn(digits, DIGITS);
	const char *rest = digits + whole;

	if (whole == 0 || (whole > 1 && *digits == '0') || (whole > EXACT_DIGITS && !*rest))
		return false;
	if (*rest == '.' && strspn(rest + 1, DIGITS) > 0)
		rest += 1 + strspn(rest + 1, DIGITS);
	if (!*rest)
		return whole < 300;
	if (*rest != 'e' && *rest != 'E')
		return false;
	rest += rest[1] == '+' || rest[1] == '-' ? 2 : 1;
	return *rest && !rest[strspn(rest, DIGITS)] && isfinite(strtod(word, NULL));
}

/* The JSON that a word such as True or NaN stands for, or NULL. */
static const char *literal_of(const char *word)
{
	static const char *const nulls[] = {
		"null", "none", "nan", "inf", "infinity", "undefined"
	};

	if (strcasecmp(word, "true") == 0)
		return "true";
	if (strcasecmp(word, "false") == 0)
		return "false";
	word += *word == '-' || *word == '+';
	for (size_t i = 0; i < ARRAY_SIZE(nulls); i++) {
		if (strcasecmp(word, nulls[i]) == 0)
			return "null";
	}
	return NULL;
}

static bool is_hexadecimal(const char *word)
{
	size_t length = strlen(word);

	return length > 2 && length <= 10 && strncasecmp(word, "0x", 2) == 0 &&
	       strspn(word + 2, DIGITS "abcdefABCDEF") == length - 2;
}

static void copy_as_string(const char *word, struct buffer *out)
{
	buffer_add(out, "\"", 1);
	while (*word)
		copy_character(&word, out);
	buffer_add(out, "\"", 1);
}

/* A value that lacks its quotes may be a time, several words, or Python's tuple. */
static size_t value_length(const char *text)
{
	size_t length = *text == '(' ? strcspn(text, ")}") : 0;

	for (;;) {
		length += strcspn(text + length, SPACES ",{}[]\"");

		size_t next = length + strspn(text + length, " \t");

		if (strchr("\r\n,{}[]\"/#", text[next]))
			return length;
		length = next;
	}
}

void foreign_copy_word(const char **in, bool is_value, struct buffer *out)
{
	size_t length = is_value ? value_length(*in) : strcspn(*in, SPACES ",{}[]\":");
	AUTO_BUFFER copy = { 0 };

	buffer_add(&copy, *in, length);
	*in += length;

	const char *word = buffer_text(&copy);
	bool is_key = (*in)[strspn(*in, SPACES)] == ':';

	if (!is_key && is_strict_number(word))
		buffer_add_text(out, word);
	else if (!is_key && literal_of(word))
		buffer_add_text(out, literal_of(word));
	else if (!is_key && is_hexadecimal(word))
		buffer_printf(out, "%lu", strtoul(word, NULL, 16));
	else
		copy_as_string(word, out);
}
