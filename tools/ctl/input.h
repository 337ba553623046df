/* Files that the user names. */
#pragma once

#include "util/buffer.h"
#include "util/error.h"

/* Like file_read(), with "-" for standard input. */
bool input_read(const char *path, size_t limit, struct buffer *out, struct error *error);
/* What to call it in a message. */
const char *input_title(const char *path);
