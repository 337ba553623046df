/* The fields of a format that write a time or a duration. Only format.c uses this. */
#pragma once

#include <stdbool.h>

#include "util/buffer.h"

/* Both give the length of the pattern that starts at `text` and ends before a }, or 0. */
size_t time_pattern_length(const char *text);
size_t duration_pattern_length(const char *text);

/* Adds the local time of Unix seconds, or else of an ISO 8601 `text`. False if it is neither. */
bool time_write(const char *pattern, const char *text, const double *seconds, struct buffer *out);
bool duration_write(const char *pattern, double seconds, struct buffer *out);
