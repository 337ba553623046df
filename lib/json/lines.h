/* The line of each key and list element of a document, which jansson does not keep. */
#pragma once

#include <jansson.h>

#include "util/buffer.h"

/* Starts as zeros. The document must outlive it, unchanged. */
struct lines {
	json_t *root;
	struct buffer in_order;	    /* a uint32_t for the root, each key and each element */
	struct line_entry *entries; /* sorted; made at the first look-up */
	size_t entry_count;
};

/* For the parser, which calls it in the order of the text and then sets `root`. */
void lines_add(struct lines *lines, size_t line);
void lines_release(struct lines *lines);

size_t lines_of_root(const struct lines *lines);
/* Both return 0 if the document has no such thing. */
size_t lines_of_key(struct lines *lines, json_t *object, const char *key);
size_t lines_of_element(struct lines *lines, const json_t *array, size_t index);
