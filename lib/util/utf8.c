#include "util/utf8.h"

#include <string.h>

static bool is_scalar(uint32_t character)
{
	return character <= 0x10FFFF && (character < 0xD800 || character > 0xDFFF);
}

uint32_t utf8_next(const char **text)
{
	static const uint32_t smallest[] = { 0, 0x80, 0x800, 0x10000 };
	const uint8_t *bytes = (const uint8_t *)(*text)++;

	if (bytes[0] < 0x80)
		return bytes[0];
	if (bytes[0] < 0xC0 || bytes[0] > 0xF7)
		return UTF8_INVALID;

	int extra = 1 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
	uint32_t character = bytes[0] & (0x3F >> extra);

	for (int i = 1; i <= extra; i++) {
		if ((bytes[i] & 0xC0) != 0x80)
			return UTF8_INVALID;
		character = character << 6 | (bytes[i] & 0x3F);
	}
	if (character < smallest[extra] || !is_scalar(character))
		return UTF8_INVALID;
	*text += extra;
	return character;
}

size_t utf8_encode(uint32_t character, char out[UTF8_MAX_BYTES])
{
	static const uint8_t lead[] = { 0x00, 0xC0, 0xE0, 0xF0 };
	int extra = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);

	for (int i = extra; i > 0; i--) {
		out[i] = (char)(0x80 | (character & 0x3F));
		character >>= 6;
	}
	out[0] = (char)(lead[extra] | character);
	return (size_t)extra + 1;
}

size_t utf8_length(const char *text)
{
	size_t length = 0;

	for (; *text; length++)
		utf8_next(&text);
	return length;
}

bool utf8_is_valid(const char *text)
{
	while (*text) {
		if (utf8_next(&text) == UTF8_INVALID)
			return false;
	}
	return true;
}

bool utf8_is_printable(uint32_t character)
{
	bool control = character < 0x20 || (character >= 0x7F && character <= 0x9F);
	bool reserved =
		(character >= 0xFDD0 && character <= 0xFDEF) || (character & 0xFFFE) == 0xFFFE;

	return is_scalar(character) && !control && !reserved;
}

void utf8_copy_printable(char *out, size_t size, const char *text)
{
	size_t used = 0;

	while (*text) {
		char bytes[UTF8_MAX_BYTES];
		uint32_t character = utf8_next(&text);
		size_t length = utf8_encode(utf8_is_printable(character) ? character : '?', bytes);

		if (used + length >= size)
			break;
		memcpy(out + used, bytes, length);
		used += length;
	}
	out[used] = '\0';
}
