#include "drivers/smart/encode.h"

#include <string.h>

#include "util/mem.h"
#include "util/utf8.h"

static size_t encode_character(uint32_t character, enum text_encoding encoding,
			       uint8_t out[UTF8_MAX_BYTES])
{
	if (character > (encoding == TEXT_LATIN1 ? 0xFF : 0xFFFF))
		character = '?';
	if (encoding == TEXT_UTF8)
		return utf8_encode(character, (char *)out);
	out[encoding == TEXT_UTF16BE] = (uint8_t)character;
	out[encoding != TEXT_UTF16BE] = (uint8_t)(character >> 8);
	return encoding == TEXT_LATIN1 ? 1 : 2;
}

size_t smart_encode_text(const char *text, enum text_encoding encoding, uint8_t out[TEXT_BYTES])
{
	uint8_t bytes[UTF8_MAX_BYTES];
	size_t used = 0;

	while (*text) {
		size_t size = encode_character(utf8_next(&text), encoding, bytes);

		if (used + size > TEXT_BYTES)
			break;
		memcpy(&out[used], bytes, size);
		used += size;
	}

	/* The display's stack adds only one zero byte, which does not end UTF-16. */
	size_t terminator = MIN(encode_character(0, encoding, bytes), TEXT_BYTES - used);

	memset(&out[used], 0, terminator);
	return used + terminator;
}

size_t smart_encode_time(const struct tm *time, uint8_t out[TEXT_BYTES])
{
	const int fields[] = {
		CLAMP(time->tm_year - 100, 0, UINT8_MAX),
		time->tm_mon + 1,
		time->tm_mday,
		(time->tm_wday + 6) % 7 + 1,
		time->tm_hour,
		time->tm_min,
		MIN(time->tm_sec, 59),
		0,
	};

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		out[i] = (uint8_t)fields[i];
	return ARRAY_SIZE(fields);
}
