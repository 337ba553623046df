/* Numbers and truth values as people and programs write them. Spaces around them are ignored. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

#define EXACT_DIGITS 15 /* that a double keeps */
/* Of the name of a display, a page or an item, and of either half of an entity id. */
#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyz0123456789_"

enum number_parse {
	NUMBER_OK,
	NUMBER_ABSENT,	  /* see word_means_absent() */
	NUMBER_AMBIGUOUS, /* 1,234 */
	NUMBER_INVALID,
};

/* In any letter case. */
bool word_is(const char *text, const char *word);
/* A copy without the spaces around it. */
char *word_trimmed(const char *text);
/* The list ends with NULL. */
bool word_is_among(const char *text, const char *const *words);
/* The same, but to the letter. No list is an empty one. */
bool word_is_listed(const char *text, const char *const *words);
/* Appends the words that `list` lacks. It has `most` + 1 entries, and the unused are NULL. */
void word_list_add(const char **list, size_t most, const char *const *words);
/* Nothing, "unknown", "unavailable", "null" and their kin. */
bool word_means_absent(const char *text);

/* True for digits, with at most a sign before them and one point between them. */
bool word_is_decimal(const char *text);
/* True for two such numbers that are equal, like 1 and 1.0. */
bool word_same_number(const char *a, const char *b);
/* Two strings in any letter case; else two numbers or truth values, one of which may be a string.
 */
bool word_same_value(const json_t *a, const json_t *b);

/* "a" or "an", for the name of a type, a model or a key. */
const char *article(const char *noun);

/* Both take a JSON value of the right kind, or a string. The number is finite. */
enum number_parse word_to_number(const json_t *input, double *number);
bool word_to_bool(const json_t *input, bool *on);
