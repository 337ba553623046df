/*
 * An item's `format`: text with fields such as {} or {:>6.1f}, a subset of Python's notation.
 * It is never handed to printf().
 */
#pragma once

#include "util/buffer.h"
#include "util/error.h"

bool format_check(const char *format, struct error *error);
/* True if a checked format has a field for a number, a time or a duration. */
bool format_needs_number(const char *format);
/*
 * Fills each field of a checked format. `number` is NULL unless `text` is one; a format that
 * needs a number then gives the text alone. `decimal_comma` writes 1.234,5 for 1,234.5.
 */
void format_apply(const char *format, const char *text, const double *number, bool decimal_comma,
		  struct buffer *out);
