/* Unicode for panels that lack it. */
#pragma once

#include <stdint.h>

/* A letter without its accent, plain punctuation for fancy, or '?'. */
char ascii_nearest(uint32_t character);
/* For the few that take several letters, such as "ss" and "EUR". NULL for the rest. */
const char *ascii_spelling(uint32_t character);
