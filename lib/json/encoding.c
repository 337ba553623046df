#include "json/encoding.h"

#include <ctype.h>
#include <string.h>

#include "util/log.h"
#include "util/utf8.h"

static size_t line_at(const char *text, const char *position)
{
	size_t line = 1;

	for (; text < position; text++)
		line += *text == '\n' || (*text == '\r' && text[1] != '\n');
	return line;
}

static bool fail_at(const char *text, const char *position, const char *cause, struct error *error)
{
	return error_set(error, ERROR_INVALID_VALUE, "line %zu: %s", line_at(text, position),
			 cause);
}

static bool fail_at_end(const struct buffer *out, const char *cause, struct error *error)
{
	return fail_at(buffer_text(out), buffer_text(out) + out->length, cause, error);
}

static void add_character(struct buffer *out, uint32_t character)
{
	char bytes[UTF8_MAX_BYTES];

	buffer_add(out, bytes, utf8_encode(character, bytes));
}

static uint32_t utf16_unit(const uint8_t *bytes, bool big_endian)
{
	return (uint32_t)(bytes[!big_endian] << 8 | bytes[big_endian]);
}

static bool decode_utf16(const uint8_t *bytes, size_t size, bool big_endian, struct buffer *out,
			 struct error *error)
{
	for (size_t i = 0; i + 1 < size; i += 2) {
		uint32_t unit = utf16_unit(&bytes[i], big_endian);
		uint32_t next = i + 3 < size ? utf16_unit(&bytes[i + 2], big_endian) : 0;

		if ((unit & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00) {
			unit = 0x10000 + ((unit & 0x3FF) << 10 | (next & 0x3FF));
			i += 2;
		} else if (unit == 0 || (unit & 0xF800) == 0xD800) {
			return fail_at_end(out, "this is not text; save it as UTF-8", error);
		}
		if (unit != 0xFEFF || i > 0)
			add_character(out, unit);
	}
	return size % 2 == 0 || fail_at_end(out, "the UTF-16 text is cut short", error);
}

static bool is_accented_letter(uint8_t byte)
{
	/* Quotes, dashes, the ellipsis, the euro, the no-break space, degrees and powers. */
	return byte >= 0x80 &&
	       !strchr("\x84\x91\x92\x93\x94\xAB\xBB\x96\x97\x85\x80\xA0\xB0\xB2\xB3", byte);
}

/*
 * Western words have an accent here and there. A run of them, or a word of nothing else, is
 * Cyrillic, Greek or East Asian text in a code page of its own.
 */
static bool starts_foreign_word(const uint8_t *bytes, size_t size, size_t start)
{
	size_t end = start;

	while (end < size && end < start + 3 && is_accented_letter(bytes[end]))
		end++;

	bool in_word =
		(start > 0 && isalpha(bytes[start - 1])) || (end < size && isalpha(bytes[end]));

	return end - start > (in_word ? 2 : 1);
}

static bool decode_windows_1252(const uint8_t *bytes, size_t size, struct buffer *out,
				struct error *error)
{
	/* From 0x80 on; the rest is Latin-1. */
	static const uint16_t extras[32] = {
		0x20AC, 0,	0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
		0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0,	0x017D, 0,
		0,	0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
		0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0,	0x017E, 0x0178,
	};

	buffer_clear(out);
	for (size_t i = 0; i < size; i++) {
		uint32_t character = (bytes[i] & 0xE0) == 0x80 ? extras[bytes[i] & 0x1F] : bytes[i];

		if (character == 0 || starts_foreign_word(bytes, size, i))
			return fail_at_end(out, "unknown encoding; save it as UTF-8", error);
		add_character(out, character);
	}
	return true;
}

static bool decode_bytes(const uint8_t *bytes, size_t size, struct buffer *out, struct error *error)
{
	bool surely_utf8 = size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0;
	size_t skipped = surely_utf8 ? 3 : 0;
	const char *invalid = NULL;

	buffer_add(out, bytes + skipped, size - skipped);

	const char *text = buffer_text(out);
	const char *position = text;

	while (*position) {
		const char *start = position;
		uint32_t character = utf8_next(&position);

		if (character != UTF8_INVALID)
			surely_utf8 |= character >= 0x80;
		else if (!invalid)
			invalid = start;
	}
	if (position < text + out->length)
		return fail_at(text, position, "a zero byte: this is not text", error);
	if (invalid && surely_utf8)
		return fail_at(text, invalid, "a character that is not UTF-8; save it as UTF-8",
			       error);
	if (!invalid)
		return true;

	size_t line = line_at(text, invalid);

	if (!decode_windows_1252(bytes, size, out, error))
		return false;
	log_warning(
		"line %zu is not UTF-8, and is read as Windows-1252; if letters come out wrong, "
		"save the file as UTF-8",
		line);
	return true;
}

bool encoding_decode(const void *bytes, size_t size, struct buffer *out, struct error *error)
{
	const uint8_t *start = bytes;

	if (size == 0)
		return true;
	/* JSON starts with ASCII, so UTF-16 shows even without a byte-order mark. */
	if (size >= 2 && (utf16_unit(start, false) == 0xFEFF || start[1] == 0))
		return decode_utf16(start, size, false, out, error);
	if (size >= 2 && (utf16_unit(start, true) == 0xFEFF || start[0] == 0))
		return decode_utf16(start, size, true, out, error);
	return decode_bytes(start, size, out, error);
}
