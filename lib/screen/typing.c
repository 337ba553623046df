#include "screen/typing.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "layout/convert.h"

#define DECIMAL_COMMA ","

static bool is_signed(const struct typing *typing)
{
	return typing->item && typing->item->min < 0;
}

/* Of the longest number that is allowed, without its sign. */
static int full_length(const struct typing *typing)
{
	double largest = fmax(fabs(typing->item->min), fabs(typing->item->max));

	return snprintf(NULL, 0, "%.*f", typing->decimals, largest);
}

struct typing typing_start(const struct item *item, const struct value *present, bool has_keypad)
{
	struct typing typing = { item, has_keypad, .is_fresh = true };
	double number = present ? present->number : convert_nothing(item).number;
	const char *sign = number < 0 ? "-" : is_signed(&typing) ? "+" : "";

	typing.decimals = MAX(number_decimals(item->step, MAX_DECIMALS),
			      number_decimals(item->min, MAX_DECIMALS));
	if (!has_keypad)
		snprintf(typing.text, sizeof(typing.text), "%s%0*.*f", sign, full_length(&typing),
			 typing.decimals, fabs(number));
	else if (present)
		snprintf(typing.text, sizeof(typing.text), "%.*f", typing.decimals, number);
	return typing;
}

struct typing typing_start_secret(size_t length, bool has_keypad)
{
	struct typing typing = { .has_keypad = has_keypad };

	memset(typing.text, '0', has_keypad ? 0 : length);
	return typing;
}

const char *typing_word(const struct typing *typing, const char *key)
{
	if (strcmp(key, KEY_SIGN) == 0 && !is_signed(typing))
		return "";
	if (strcmp(key, KEY_POINT) != 0)
		return key;
	if (typing->decimals == 0)
		return "";
	return typing->item->decimal_comma ? DECIMAL_COMMA : KEY_POINT;
}

static bool has_room_for_digit(const struct typing *typing)
{
	const char *point = strchr(typing->text, '.');

	if (!typing->item)
		return strlen(typing->text) < MAX_PIN_LENGTH;
	if (point)
		return (int)strlen(point + 1) < typing->decimals;
	/* One more than is allowed, so that a number that is too large is refused and not cut. */
	return (int)strlen(typing->text + (*typing->text == '-')) <=
	       full_length(typing) - (typing->decimals ? typing->decimals + 1 : 0);
}

static void press_on_keypad(struct typing *typing, const char *word)
{
	char *text = typing->text;

	if (typing->is_fresh && strcmp(word, KEY_DELETE) != 0)
		*text = '\0';
	typing->is_fresh = false;

	size_t length = strlen(text);
	char added = '\0';

	if (strcmp(word, KEY_DELETE) == 0) {
		text[MAX(length, 1) - 1] = '\0';
	} else if (strcmp(word, KEY_SIGN) == 0 && *text == '-') {
		memmove(text, text + 1, length);
	} else if (strcmp(word, KEY_SIGN) == 0) {
		memmove(text + 1, text, length + 1);
		*text = '-';
	} else if (isdigit((unsigned char)*word)) {
		added = has_room_for_digit(typing) ? *word : '\0';
	} else if (!strchr(text, '.')) {
		added = '.';
	}
	if (added)
		memcpy(text + length, (char[]){ added, '\0' }, 2);
}

static void change_digit(struct typing *typing, int by)
{
	char *digit = &typing->text[typing->cursor];

	if (isdigit((unsigned char)*digit))
		*digit = (char)('0' + (*digit - '0' + 10 + by) % 10);
	else
		*digit = *digit == '-' ? '+' : '-';
}

/* Returns false from the last one, and starts again. */
static bool go_to_next_digit(struct typing *typing)
{
	typing->cursor += typing->text[typing->cursor + 1] == '.' ? 2 : 1;
	if (typing->text[typing->cursor])
		return true;
	typing->cursor = 0;
	return false;
}

static enum typing_result finish(struct typing *typing, struct value *value)
{
	double number = strtod(typing->text, NULL);

	if (!typing->item)
		return *typing->text ? TYPING_DONE : TYPING_GOES_ON;
	if (!strpbrk(typing->text, "0123456789") || number < typing->item->min ||
	    number > typing->item->max) {
		typing->is_fresh = true;
		return TYPING_REFUSED;
	}
	*value = convert_to_step(typing->item, number);
	return TYPING_DONE;
}

enum typing_result typing_press(struct typing *typing, const char *word, struct value *value)
{
	if (strcmp(word, KEY_CANCEL) == 0)
		return TYPING_CANCELLED;
	if (strcmp(word, KEY_OK) == 0)
		return !typing->has_keypad && go_to_next_digit(typing) ? TYPING_GOES_ON
								       : finish(typing, value);
	if (typing->has_keypad)
		press_on_keypad(typing, word);
	else
		change_digit(typing, strcmp(word, KEY_MORE) == 0 ? 1 : -1);
	return TYPING_GOES_ON;
}

/* Only so many places around the cursor, which must fit in the narrowest of texts. */
static void print_secret(const struct typing *typing, struct buffer *out)
{
	int length = (int)strlen(typing->text);
	int cursor = (int)typing->cursor;

	if (typing->has_keypad)
		buffer_printf(out, "%.*s_", length, "************");
	else
		buffer_printf(out, "%.*s[%c]%.*s", cursor, "*****", typing->text[cursor],
			      length - cursor - 1, "___");
}

void typing_print(const struct typing *typing, struct buffer *out)
{
	if (!typing->item) {
		print_secret(typing, out);
		return;
	}
	for (size_t i = 0; typing->text[i]; i++) {
		bool is_chosen = !typing->has_keypad && i == typing->cursor;
		bool is_comma = typing->text[i] == '.' && typing->item->decimal_comma;

		buffer_printf(out, is_chosen ? "[%c]" : "%c", is_comma ? ',' : typing->text[i]);
	}
	if (typing->has_keypad && (!typing->is_fresh || !*typing->text))
		buffer_add_text(out, "_");
}
