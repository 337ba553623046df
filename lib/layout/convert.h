/* Between what users send, an item's value, and the panel's range. */
#pragma once

#include "layout/layout.h"
#include "util/error.h"

/* What a text shows while its reading is unknown. */
#define DEFAULT_PLACEHOLDER "--"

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
/* False if the item has no placeholder that fits it. A text always has one. */
bool convert_placeholder(const struct item *item, struct value *value);
/* Off, the nearest to 0, the first option, or no text. */
struct value convert_nothing(const struct item *item);

/* Where `text` is among a select's options, or -1. */
int convert_find_option(const struct item *item, const char *text);
struct value convert_from_option(const struct item *item, size_t index);

/* True for a text, unless its format is for a number or a time. */
bool convert_takes_words(const struct item *item);
/* True for a number that is followed by the item's unit. */
bool convert_has_unit(const struct item *item, const json_t *input);
/* True for the words by which a device says that it has no value for such an item. */
bool convert_means_absent(const struct item *item, const char *text);
/* Like convert_input(), but neither pins nor formats. A text's reading may be a number. */
enum conversion convert_to_reading(const struct item *item, const json_t *input,
				   struct value *reading, struct error *error);
enum conversion convert_from_reading(const struct item *item, const struct value *reading,
				     struct value *value, struct error *error);

/* The nearest value that a touch may give: within the limits, and a multiple of any step. */
struct value convert_to_step(const struct item *item, double number);
/* A round step that reaches both limits, for a control that is given none. */
double convert_usual_step(const struct item *item);
/* The difference between two neighbouring positions of a numeric item, in the user's units. */
double convert_position_size(const struct item *item);
uint16_t convert_to_raw(const struct item *item, const struct value *value);
struct value convert_from_raw(const struct item *item, uint16_t raw);
