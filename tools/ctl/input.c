#include "tools/ctl/input.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "host/file.h"

static bool is_standard_input(const char *path)
{
	return strcmp(path, "-") == 0;
}

const char *input_title(const char *path)
{
	return is_standard_input(path) ? "standard input" : path;
}

bool input_read(const char *path, size_t limit, struct buffer *out, struct error *error)
{
	char chunk[BUFSIZ];

	if (!is_standard_input(path))
		return file_read(path, limit, out, error);
	/* Not /dev/stdin, which cannot be opened if it is a socket or another user's pipe. */
	while (!feof(stdin) && !ferror(stdin) && out->length <= limit)
		buffer_add(out, chunk, fread(chunk, 1, sizeof(chunk), stdin));
	if (ferror(stdin))
		return error_set(error, ERROR_FAILED, "standard input: %s", strerror(errno));
	return out->length <= limit ||
	       error_set(error, ERROR_FAILED, "standard input: larger than the limit of %zu bytes",
			 limit);
}
