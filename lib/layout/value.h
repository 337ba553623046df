/* An item's value in the user's terms. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#include "util/limits.h"

enum value_kind {
	VALUE_NONE, /* a clock's */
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

/* For json_dumps() and its kin: prints 21.7 as 21.7, not as 21.699999999999999. */
#define JSON_PLAIN (JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15))
