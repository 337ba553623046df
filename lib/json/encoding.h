/* Text files in the encodings that editors save. */
#pragma once

#include "util/buffer.h"
#include "util/error.h"

/* Appends UTF-8, UTF-16 or Windows-1252 text to `out` as UTF-8, without a byte-order mark. */
bool encoding_decode(const void *bytes, size_t size, struct buffer *out, struct error *error);
