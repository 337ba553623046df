/* JSON as people write and save it. */
#pragma once

#include <jansson.h>

#include "util/error.h"

/*
 * Accepts comments, trailing commas, curly quotes, hexadecimal numbers, a byte-order mark and
 * UTF-16. Returns a new reference, or NULL and an error that gives the line and never quotes the
 * text, which may hold a password.
 */
json_t *document_parse(const void *bytes, size_t size, struct error *error);
/* The same for another program's message, where a repeated key or a huge integer is no error. */
json_t *document_parse_foreign(const void *bytes, size_t size, struct error *error);
