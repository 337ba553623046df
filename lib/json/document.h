/* JSON as people write and save it. */
#pragma once

#include <jansson.h>

#include "json/lines.h"
#include "util/error.h"

/*
 * Accepts comments, trailing commas, curly quotes, hexadecimal numbers, a byte-order mark and
 * UTF-16. Returns a new reference, or NULL and an error that gives the line and never quotes the
 * text, which may hold a password. NaN and None are read as null, with a warning.
 */
json_t *document_parse(const void *bytes, size_t size, struct error *error);
/* The same, and fills in `lines`, which the caller releases in any case. */
json_t *document_parse_with_lines(const void *bytes, size_t size, struct lines *lines,
				  struct error *error);
/*
 * For another program's message, in UTF-8. Only its brackets, commas and quotes must be right:
 * json/foreign.h says what becomes of the rest. Of a repeated key, the last counts.
 */
json_t *document_parse_foreign(const void *bytes, size_t size, struct error *error);
