#include "util/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static char *extend(struct buffer *buffer, size_t length)
{
	size_t start = buffer->length;

	buffer->length += length;
	if (!buffer->data || buffer->length >= buffer->capacity) {
		buffer->capacity = MAX(buffer->length + 1, MAX(buffer->capacity * 2, 64));
		buffer->data = xrealloc(buffer->data, buffer->capacity, 1);
	}
	buffer->data[buffer->length] = '\0';
	return buffer->data + start;
}

void buffer_add(struct buffer *buffer, const void *data, size_t length)
{
	char *space = extend(buffer, length);

	if (length > 0)
		memcpy(space, data, length);
}

void buffer_add_text(struct buffer *buffer, const char *text)
{
	buffer_add(buffer, text, strlen(text));
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
	char usual[128];
	va_list args;

	va_start(args, format);
	int length = vsnprintf(usual, sizeof(usual), format, args);
	va_end(args);
	if (length < 0)
		return;
	if ((size_t)length < sizeof(usual)) {
		buffer_add(buffer, usual, (size_t)length);
		return;
	}
	va_start(args, format);
	vsnprintf(extend(buffer, length), (size_t)length + 1, format, args);
	va_end(args);
}

const char *buffer_text(const struct buffer *buffer)
{
	return buffer->data ? buffer->data : "";
}

void buffer_clear(struct buffer *buffer)
{
	buffer->length = 0;
	if (buffer->data)
		buffer->data[0] = '\0';
}

void buffer_release(struct buffer *buffer)
{
	free(buffer->data);
	*buffer = (struct buffer){ 0 };
}
