/* The arguments of commands and options. `what` names one in errors; a NULL `word` is missing. */
#pragma once

#include <jansson.h>

#include "util/error.h"

#define MAX_WORDS 48

/* Decimal, or hexadecimal after 0x. */
bool word_to_int(const char *word, const char *what, int low, int high, int *out,
		 struct error *error);
/* yes or no. */
bool word_to_switch(const char *word, const char *what, bool *out, struct error *error);
/* Gives the word's place in `choices`, which ends with NULL. */
bool word_to_choice(const char *word, const char *what, const char *const *choices, int *out,
		    struct error *error);

/* Cuts `text` up in place. `words` ends with NULL. */
bool words_split(char *text, const char *separators, char *words[MAX_WORDS], struct error *error);
/* KEY=VALUE words as a new object of strings, or NULL. */
json_t *words_to_options(char **words, struct error *error);
