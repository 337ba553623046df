/* Follows the brackets of a document, to say which one is missing when it does not parse. */
#pragma once

#include <stdbool.h>

#include "util/buffer.h"
#include "util/limits.h"

struct bracket {
	char mark;
	size_t line;
	size_t indent; /* of that line */
};

struct bracket_tally {
	long unclosed;	     /* negative if too many are closed */
	size_t suspect_line; /* of the first that seems to have been left open, or 0 */
};

/* Starts as zeros. */
struct brackets {
	struct bracket open[MAX_NESTING];
	size_t depth;
	size_t line; /* of the last token */
	size_t indent;
	struct bracket_tally curly;
	struct bracket_tally square;
	char expected; /* where the first wrong kind of closing bracket stood, or 0 */
};

/* Call it with the first byte of every token. Returns false if the nesting is too deep. */
bool brackets_follow(struct brackets *brackets, char first, size_t line, size_t column);
/* Adds a question such as "is a } missing". Returns false if the brackets are in order. */
bool brackets_explain(const struct brackets *brackets, struct buffer *out);
