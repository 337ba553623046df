/* Between what users send, an item's value, and the panel's range. */
#pragma once

#include "layout/layout.h"
#include "util/error.h"

enum conversion {
	CONVERTED,
	CONVERTED_CUT, /* a text was too long */
	/* These two set the error, and leave the value alone. */
	CONVERSION_NO_READING,
	CONVERSION_REFUSED,
};

/* `value` comes in as the item's present one, for TOGGLE. */
enum conversion convert_input(const struct item *item, const json_t *input, struct value *value,
			      struct error *error);
/* Takes text as it is to be shown, with no format. Returns false if it was cut. */
bool convert_text(const struct item *item, const char *text, struct value *value);
/* Off, the nearest to 0, or no text. */
struct value convert_nothing(const struct item *item);

uint16_t convert_to_raw(const struct item *item, const struct value *value);
struct value convert_from_raw(const struct item *item, uint16_t raw);

/* Any input as text: itself if it is a string, else short and in JSON's notation. */
struct value_text input_print(const json_t *input);
