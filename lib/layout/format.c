#include "layout/format.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "layout/format_time.h"
#include "util/limits.h"
#include "util/utf8.h"
#include "util/words.h"

#define MAX_WIDTH 64

enum field_kind {
	FIELD_ANY,  /* {} */
	FIELD_TEXT, /* {:s} */
	FIELD_FIXED,
	FIELD_TIME,
	FIELD_DURATION,
};

struct field {
	enum field_kind kind;
	char align; /* '<', '>', '^' or 0 */
	bool plus;
	bool zeros;
	int width;
	bool grouped;
	int decimals;
	const char *pattern; /* of a time or a duration, up to the closing brace */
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

static bool read_pattern(const char **text, struct field *field)
{
	size_t time = time_pattern_length(*text);
	size_t duration = duration_pattern_length(*text);

	if (time == 0 && duration == 0)
		return false;
	field->kind = time > 0 ? FIELD_TIME : FIELD_DURATION;
	field->pattern = *text;
	*text += time + duration;
	return true;
}

/* [<>^][+][0][width], then a pattern or [,][.decimals][f|d|s] */
static bool read_specification(const char **text, struct field *field)
{
	if (**text && strchr("<>^", **text))
		field->align = *(*text)++;
	field->plus = accept(text, '+');
	field->zeros = accept(text, '0');
	field->width = read_count(text);
	if (read_pattern(text, field))
		return !field->plus && !field->zeros;
	field->grouped = accept(text, ',');
	field->kind = FIELD_FIXED;
	if (accept(text, '.')) {
		if (!isdigit((unsigned char)**text))
			return false;
		field->decimals = read_count(text);
		return accept(text, 'f') && field->decimals <= MAX_DECIMALS;
	}
	if (accept(text, 'f'))
		field->decimals = 6;
	else if (!accept(text, 'd'))
		field->kind = accept(text, 's') ? FIELD_TEXT : FIELD_ANY;
	return true;
}

/* Starts after the opening brace. */
static bool read_field(const char **text, struct field *field)
{
	*field = (struct field){ .kind = FIELD_ANY };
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
					 "a field looks like {}, {:.1f}, {:03d}, {:,d}, {:>8}, "
					 "{:%%H:%%M} or {:h:mm}, with at most %d places and %d "
					 "decimals; write a brace twice",
					 MAX_WIDTH, MAX_DECIMALS);
		has_field |= piece == PIECE_FIELD;
	}
	return has_field || error_set(error, ERROR_INVALID_VALUE,
				      "needs a field for the value, such as {} or {:.1f}");
}

bool format_needs_number(const char *format)
{
	struct field field;
	enum piece piece;

	while ((piece = next_piece(&format, &field)) == PIECE_BYTE || piece == PIECE_FIELD) {
		if (piece == PIECE_FIELD && field.kind != FIELD_ANY && field.kind != FIELD_TEXT)
			return true;
	}
	return false;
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

/* What a format's fields are filled with. */
struct filling {
	const char *text;
	const double *number;
	bool decimal_comma;
};

static void add_separated(struct buffer *out, const char *digits, bool grouped, bool decimal_comma)
{
	size_t whole = strspn(digits, "0123456789");

	for (size_t i = 0; digits[i]; i++) {
		if (grouped && i > 0 && i < whole && (whole - i) % 3 == 0)
			buffer_add_text(out, decimal_comma ? "." : ",");
		buffer_add(out, digits[i] == '.' && decimal_comma ? "," : &digits[i], 1);
	}
}

static void add_fixed(struct buffer *out, const struct field *field, const struct filling *filling)
{
	AUTO_FREE char *digits = xasprintf("%.*f", field->decimals, fabs(*filling->number));
	AUTO_BUFFER separated = { 0 };
	const char *sign = field->plus ? "+" : "";

	/* -0.04 is shown as 0.0, not as -0.0. */
	if (*filling->number < 0 && strpbrk(digits, "123456789"))
		sign = "-";
	add_separated(&separated, digits, field->grouped, filling->decimal_comma);
	add_padded(out, field, sign, buffer_text(&separated), true);
}

/* Keeps the number's own sign and digits. */
static void add_as_written(struct buffer *out, const struct field *field,
			   const struct filling *filling)
{
	const char *text = filling->text;
	char sign[2] = "";
	AUTO_BUFFER separated = { 0 };

	if (*text == '+' || *text == '-')
		sign[0] = *text++;
	else if (field->plus && *filling->number >= 0)
		sign[0] = '+';
	if (field->kind == FIELD_ANY && word_is_decimal(text))
		add_separated(&separated, text, field->grouped, filling->decimal_comma);
	else
		buffer_add_text(&separated, text);
	add_padded(out, field, sign, buffer_text(&separated), true);
}

static bool add_time(struct buffer *out, const struct field *field, const struct filling *filling)
{
	AUTO_BUFFER time = { 0 };
	bool written = field->kind == FIELD_TIME
			       ? time_write(field->pattern, filling->text, filling->number, &time)
			       : filling->number &&
					 duration_write(field->pattern, *filling->number, &time);

	add_padded(out, field, "", buffer_text(&time), true);
	return written;
}

/* False if the value is not of the kind that the field needs. */
static bool add_field(struct buffer *out, const struct field *field, const struct filling *filling)
{
	if (field->pattern)
		return add_time(out, field, filling);
	if (field->kind == FIELD_FIXED && !filling->number)
		return false;
	if (field->kind == FIELD_FIXED)
		add_fixed(out, field, filling);
	else if (filling->number)
		add_as_written(out, field, filling);
	else
		add_padded(out, field, "", filling->text, false);
	return true;
}

void format_apply(const char *format, const char *text, const double *number, bool decimal_comma,
		  struct buffer *out)
{
	const struct filling filling = { text, number, decimal_comma };
	struct field field;
	enum piece piece;

	while ((piece = next_piece(&format, &field)) == PIECE_BYTE || piece == PIECE_FIELD) {
		if (piece == PIECE_BYTE) {
			buffer_add(out, format - 1, 1);
		} else if (!add_field(out, &field, &filling)) {
			buffer_clear(out);
			buffer_add_text(out, text);
			return;
		}
	}
}
