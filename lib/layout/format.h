/*
 * An item's `format`: text with fields such as {} or {:>6.1f}, a subset of Python's notation.
 * It is never handed to printf().
 */
#pragma once

#include "util/buffer.h"
#include "util/error.h"

bool format_check(const char *format, struct error *error);
/*
 * Fills each field of a checked format. `number` is NULL unless `text` is one; a format that
 * needs a number then gives the text alone.
 */
void format_apply(const char *format, const char *text, const double *number, struct buffer *out);
