/* Numbers and truth values as people and programs write them. Spaces around them are ignored. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

enum number_parse {
	NUMBER_OK,
	NUMBER_ABSENT,	  /* see word_means_absent() */
	NUMBER_AMBIGUOUS, /* 1,234 */
	NUMBER_INVALID,
};

/* In any letter case. */
bool word_is(const char *text, const char *word);
/* Nothing, "unknown", "unavailable", "null" and their kin. */
bool word_means_absent(const char *text);

/* "a" or "an", for the name of a type, a model or a key. */
const char *article(const char *noun);

/* Both take a JSON value of the right kind, or a string. The number is finite. */
enum number_parse word_to_number(const json_t *input, double *number);
bool word_to_bool(const json_t *input, bool *on);
