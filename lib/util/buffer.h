/* A growing run of bytes, always terminated. Start with `AUTO_BUFFER text = { 0 };`. */
#pragma once

#include <stddef.h>

#include "util/mem.h"

struct buffer {
	char *data; /* NULL until something is added */
	size_t length;
	size_t capacity;
};

#define AUTO_BUFFER CLEANUP(buffer_release) struct buffer

void buffer_add(struct buffer *buffer, const void *data, size_t length);
void buffer_add_text(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
/* Never NULL. */
const char *buffer_text(const struct buffer *buffer);
/* Empties the buffer and keeps its memory. */
void buffer_clear(struct buffer *buffer);
void buffer_release(struct buffer *buffer);
