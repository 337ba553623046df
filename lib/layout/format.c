#include "layout/format.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "util/utf8.h"

#define MAX_WIDTH 64
#define MAX_DECIMALS 9

struct field {
	char align; /* '<', '>', '^' or 0 */
	bool plus;
	bool zeros;
	int width;
	int decimals; /* -1 leaves the text as it came */
};

static bool accept(const char **text, char wanted)
{
	bool found = **text == wanted;

	*text += found;
	return found;
}

static int read_count(const char **text)
{
	int count = 0;

	while (isdigit((unsigned char)**text) && count <= MAX_WIDTH)
		count = count * 10 + *(*text)++ - '0';
	return count;
}

/* [<>^][+][0][width][.decimals][f|d|s] */
static bool read_specification(const char **text, struct field *field)
{
	if (**text && strchr("<>^", **text))
		field->align = *(*text)++;
	field->plus = accept(text, '+');
	field->zeros = accept(text, '0');
	field->width = read_count(text);
	if (accept(text, '.')) {
		if (!isdigit((unsigned char)**text))
			return false;
		field->decimals = read_count(text);
		return accept(text, 'f') && field->decimals <= MAX_DECIMALS;
	}
	if (accept(text, 'f'))
		field->decimals = 6;
	else if (accept(text, 'd'))
		field->decimals = 0;
	else
		accept(text, 's');
	return true;
}

/* Starts after the opening brace. */
static bool read_field(const char **text, struct field *field)
{
	*field = (struct field){ .decimals = -1 };
	if (strncmp(*text, "value", 5) == 0)
		*text += 5;
	if (accept(text, ':') && !read_specification(text, field))
		return false;
	return field->width <= MAX_WIDTH && accept(text, '}');
}

enum piece {
	PIECE_END,
	PIECE_BYTE, /* the one before the new position */
	PIECE_FIELD,
	PIECE_INVALID,
};

static enum piece next_piece(const char **text, struct field *field)
{
	char first = **text;

	if (!first)
		return PIECE_END;
	(*text)++;
	if ((first != '{' && first != '}') || accept(text, first))
		return PIECE_BYTE;
	return first == '{' && read_field(text, field) ? PIECE_FIELD : PIECE_INVALID;
}

bool format_check(const char *format, struct error *error)
{
	bool has_field = false;
	struct field field;
	enum piece piece;

	while ((piece = next_piece(&format, &field)) != PIECE_END) {
		if (piece == PIECE_INVALID)
			return error_set(error, ERROR_INVALID_VALUE,
					 "a field looks like {}, {:.1f}, {:03d} or {:>8}, with at "
					 "most %d places and %d decimals; write a brace twice",
					 MAX_WIDTH, MAX_DECIMALS);
		has_field |= piece == PIECE_FIELD;
	}
	return has_field || error_set(error, ERROR_INVALID_VALUE,
				      "needs a field for the value, such as {} or {:.1f}");
}

static void add_copies(struct buffer *out, char filler, size_t count)
{
	while (count-- > 0)
		buffer_add(out, &filler, 1);
}

static void add_padded(struct buffer *out, const struct field *field, const char *sign,
		       const char *text, bool numeric)
{
	size_t length = strlen(sign) + utf8_length(text);
	size_t spare = (size_t)field->width > length ? (size_t)field->width - length : 0;
	size_t zeros = numeric && field->zeros ? spare : 0;
	size_t before = 0;

	spare -= zeros;
	if (field->align == '^')
		before = spare / 2;
	else if (field->align == '>' || (!field->align && numeric))
		before = spare;
	add_copies(out, ' ', before);
	buffer_add_text(out, sign);
	add_copies(out, '0', zeros);
	buffer_add_text(out, text);
	add_copies(out, ' ', spare - before);
}

static void add_number(struct buffer *out, const struct field *field, const char *text,
		       double number)
{
	AUTO_FREE char *digits = field->decimals < 0
					 ? xstrdup(text + strspn(text, "+-"))
					 : xasprintf("%.*f", field->decimals, fabs(number));
	const char *sign = field->plus ? "+" : "";

	/* -0.04 is shown as 0.0, not as -0.0. */
	if (number < 0 && strpbrk(digits, "123456789"))
		sign = field->decimals >= 0 || text[0] == '-' ? "-" : "";
	add_padded(out, field, sign, digits, true);
}

void format_apply(const char *format, const char *text, const double *number, struct buffer *out)
{
	struct field field;
	enum piece piece;

	while ((piece = next_piece(&format, &field)) == PIECE_BYTE || piece == PIECE_FIELD) {
		if (piece == PIECE_BYTE) {
			buffer_add(out, format - 1, 1);
		} else if (number) {
			add_number(out, &field, text, *number);
		} else if (field.decimals < 0) {
			add_padded(out, &field, "", text, false);
		} else {
			buffer_clear(out);
			buffer_add_text(out, text);
			return;
		}
	}
}
