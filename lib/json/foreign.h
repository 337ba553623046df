/*
 * The strings and bare words of another program's message, rewritten as strict JSON. Nothing here
 * is refused, so that one odd member cannot lose the others.
 */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#include "util/buffer.h"

/* Stands in a string for what was not text. Unicode keeps this character for such private use. */
#define FOREIGN_DAMAGE "\xEF\xBF\xBF"

/* Most messages need no rewriting, which costs as much as parsing. NULL if this one may. */
json_t *foreign_parse_if_plain(const char *bytes, size_t size);

/* Copies a message, with a zero byte written as \u0000, and without those at its end. */
void foreign_copy_bytes(const char *bytes, size_t size, struct buffer *out);
/* Both step past what they copy. A string starts at its quote, and fails if it never ends. */
bool foreign_copy_string(const char **in, struct buffer *out);
void foreign_copy_word(const char **in, bool is_value, struct buffer *out);
