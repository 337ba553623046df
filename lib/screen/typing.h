/* A number that is being typed: on a keypad, or one digit at a time with two keys to change it. */
#pragma once

#include "layout/layout.h"
#include "util/buffer.h"

#define KEY_CANCEL "Esc"
#define KEY_OK "OK"
/* On a keypad, beside the digits */
#define KEY_DELETE "Del"
#define KEY_SIGN "+/-"
#define KEY_POINT "."
/* Without one. OK moves on to the next digit. */
#define KEY_LESS "-"
#define KEY_MORE "+"

struct typing {
	const struct item *item; /* NULL for a secret, which is only digits and is not shown */
	bool has_keypad;
	int decimals;
	char text[40]; /* a sign, digits and a point */
	bool is_fresh; /* on a keypad: it is still the old value, which the first key replaces */
	size_t cursor; /* without one */
};

enum typing_result {
	TYPING_GOES_ON,
	TYPING_REFUSED, /* it is outside the limits; typing goes on */
	TYPING_CANCELLED,
	TYPING_DONE,
};

/* `present` is NULL if it is unknown. */
struct typing typing_start(const struct item *item, const struct value *present, bool has_keypad);
/* Without a keypad, it has `length` digits from the start. */
struct typing typing_start_secret(size_t length, bool has_keypad);
/* What that key says for this item. Empty if it is of no use. */
const char *typing_word(const struct typing *typing, const char *key);
/* `value` is set when it is done. A secret is left in `text`, and needs none. */
enum typing_result typing_press(struct typing *typing, const char *word, struct value *value);
void typing_print(const struct typing *typing, struct buffer *out);
