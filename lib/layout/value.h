/* An item's value in the user's terms. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#include "util/limits.h"

enum value_kind {
	VALUE_NONE, /* a clock's, or a reading that is unknown */
	VALUE_BOOLEAN,
	VALUE_NUMBER,
	VALUE_TEXT,
};

struct value {
	enum value_kind kind;
	union {
		bool on;
		double number;		       /* finite */
		char text[MAX_TEXT_BYTES + 1]; /* printable UTF-8 */
	};
};

struct value_text {
	char text[MAX_TEXT_BYTES + 1];
};

bool value_equal(const struct value *a, const struct value *b);
/* The bare value, as a state topic carries it: ON, 21.5 or the text itself. */
struct value_text value_print(const struct value *value);
/* A new reference: a boolean, a number, a string or null. */
json_t *value_to_json(const struct value *value);
/* The same of a number: an integer if it is whole. */
json_t *number_to_json(double number);

/* Any input as text: itself if it is a string, else short and in JSON's notation. */
struct value_text input_print(const json_t *input);
/*
 * Rounds off binary noise, so that a number is the same after it was printed and read again.
 * `magnitude` is that of the largest number that went into it, or 0.
 */
double number_tidy(double number, double magnitude);
/* How many decimals are not trailing zeros, once `number` is rounded to `most`. */
int number_decimals(double number, int most);

/* For json_dumps() and its kin: prints 21.7 as 21.7, not as 21.699999999999999. */
#define JSON_PLAIN (JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15))
