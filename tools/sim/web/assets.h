/* The page's files, built into the program by embed.sh. */
#pragma once

#include <stddef.h>

struct asset {
	const char *name; /* NULL ends the list */
	const unsigned char *bytes;
	size_t size;
};

extern const struct asset assets[];
