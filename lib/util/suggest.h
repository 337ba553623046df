/* Finds the known word that a mistyped one was meant to be. Set `typed` and leave the rest zero. */
#pragma once

#include <stddef.h>

struct suggestion {
	const char *typed;
	const char *nearest; /* NULL while nothing is near */
	size_t distance;
};

struct suggestion_text {
	char text[80];
};

void suggestion_consider(struct suggestion *suggestion, const char *known);
/* `; did you mean "word"?`, or nothing. */
struct suggestion_text suggestion_print(const struct suggestion *suggestion);
