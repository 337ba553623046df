/* The arguments of commands and options. `what` names one in errors; a NULL `word` is missing. */
#pragma once

#include "util/error.h"

/* Decimal, or hexadecimal after 0x. */
bool word_to_int(const char *word, const char *what, int low, int high, int *out,
		 struct error *error);
/* yes or no. */
bool word_to_bool(const char *word, const char *what, bool *out, struct error *error);
/* Gives the word's place in `choices`, which ends with NULL. */
bool word_to_choice(const char *word, const char *what, const char *const *choices, int *out,
		    struct error *error);
