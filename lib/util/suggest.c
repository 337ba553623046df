#include "util/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "util/mem.h"

#define LONGEST_WORD 48

/* Levenshtein's distance, ignoring letter case. */
static size_t edit_distance(const char *a, const char *b, size_t b_length)
{
	size_t row[LONGEST_WORD + 1];

	for (size_t j = 0; j <= b_length; j++)
		row[j] = j;
	for (; *a; a++) {
		size_t diagonal = row[0]++;

		for (size_t j = 1; j <= b_length; j++) {
			bool same = tolower((unsigned char)*a) == tolower((unsigned char)b[j - 1]);
			size_t best = MIN(diagonal + !same, MIN(row[j], row[j - 1]) + 1);

			diagonal = row[j];
			row[j] = best;
		}
	}
	return row[b_length];
}

void suggestion_consider(struct suggestion *suggestion, const char *known)
{
	size_t typed_length = strnlen(suggestion->typed, LONGEST_WORD + 1);
	size_t known_length = strlen(known);
	size_t longest = MAX(typed_length, known_length);

	if (longest > LONGEST_WORD)
		return;

	size_t distance = edit_distance(suggestion->typed, known, known_length);

	if (distance <= longest / 2 && (!suggestion->nearest || distance < suggestion->distance)) {
		suggestion->nearest = known;
		suggestion->distance = distance;
	}
}

struct suggestion_text suggestion_print(const struct suggestion *suggestion)
{
	struct suggestion_text out = { "" };

	if (suggestion->nearest)
		snprintf(out.text, sizeof(out.text), "; did you mean \"%s\"?", suggestion->nearest);
	return out;
}
