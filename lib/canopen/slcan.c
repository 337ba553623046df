#include "canopen/slcan.h"

#include <stdio.h>
#include <string.h>

#include "util/mem.h"

#define HEADER_LENGTH 5 /* "t", three digits of identifier, one of length */
#define TIME_STAMP_LENGTH 4
#define MAX_ID 0x7FF
#define BITS_PER_CHARACTER 10

static int hex_digit(char character)
{
	if (character >= '0' && character <= '9')
		return character - '0';
	if (character >= 'A' && character <= 'F')
		return character - 'A' + 10;
	if (character >= 'a' && character <= 'f')
		return character - 'a' + 10;
	return -1;
}

static bool is_hex(const char *text, size_t length)
{
	for (size_t i = 0; i < length; i++)
		if (hex_digit(text[i]) < 0)
			return false;
	return true;
}

static unsigned int get_hex(const char *text, size_t length)
{
	unsigned int value = 0;

	for (size_t i = 0; i < length; i++)
		value = value << 4 | (unsigned int)hex_digit(text[i]);
	return value;
}

static char *put_hex(char *out, unsigned int value, unsigned int length)
{
	while (length-- > 0)
		*out++ = "0123456789ABCDEF"[value >> 4 * length & 0xF];
	return out;
}

static bool decode_frame(const char *line, size_t length, struct can_msg *msg)
{
	if (length < HEADER_LENGTH || !is_hex(line + 1, length - 1))
		return false;

	unsigned int id = get_hex(line + 1, 3);
	size_t size = get_hex(line + 4, 1);
	size_t end = HEADER_LENGTH + 2 * size;

	if (id > MAX_ID || size > sizeof(msg->data))
		return false;
	if (length != end && length != end + TIME_STAMP_LENGTH)
		return false;
	*msg = (struct can_msg){ .id = (uint16_t)id, .length = (uint8_t)size };
	for (size_t i = 0; i < size; i++)
		msg->data[i] = (uint8_t)get_hex(line + HEADER_LENGTH + 2 * i, 2);
	return true;
}

static enum slcan_line decode_line(const char *line, size_t length, struct can_msg *msg)
{
	if (length == 0)
		return SLCAN_OK;
	if (line[0] == 't')
		return decode_frame(line, length, msg) ? SLCAN_FRAME : SLCAN_GARBAGE;
	if (line[0] && strchr("TrRzZ", line[0]) && is_hex(line + 1, length - 1))
		return SLCAN_OTHER;
	return SLCAN_GARBAGE;
}

enum slcan_line slcan_read(struct slcan_reader *reader, char byte, struct can_msg *msg)
{
	size_t length = reader->length;

	if (byte == '\a') {
		reader->length = 0;
		return SLCAN_REFUSAL;
	}
	if (byte == '\r' || byte == '\n') {
		reader->length = 0;
		return length > sizeof(reader->line) ? SLCAN_OTHER
						     : decode_line(reader->line, length, msg);
	}
	if (length < sizeof(reader->line)) {
		/* Some adapters acknowledge with a "z" and no CR. */
		if (length == 1 && reader->line[0] == 'z')
			length = 0;
		reader->line[length] = byte;
	}
	reader->length = MIN(length, sizeof(reader->line)) + 1;
	/* A line that is too long is reported once, now, since its end may never come. */
	return length == sizeof(reader->line) ? SLCAN_GARBAGE : SLCAN_UNFINISHED;
}

size_t slcan_encode(const struct can_msg *msg, char out[SLCAN_MAX_ENCODED])
{
	char *end = out;

	*end++ = 't';
	end = put_hex(end, msg->id, 3);
	end = put_hex(end, msg->length, 1);
	for (size_t i = 0; i < msg->length; i++)
		end = put_hex(end, msg->data[i], 2);
	*end++ = '\r';
	return (size_t)(end - out);
}

size_t slcan_encode_start(int bitrate, bool auto_poll, char out[SLCAN_MAX_ENCODED])
{
	static const int kbits[] = { 10, 20, 50, 100, 125, 250, 500, 800, 1000 };

	/* The first CR ends whatever half a line the adapter was left with. */
	for (size_t code = 0; code < ARRAY_SIZE(kbits); code++)
		if (kbits[code] * 1000 == bitrate)
			return (size_t)snprintf(out, SLCAN_MAX_ENCODED,
						"\r" SLCAN_STOP "%sS%zu\rO\r",
						auto_poll ? "X1\r" : "", code);
	return 0;
}

usec_t slcan_line_time(size_t length, int baud)
{
	return SECONDS((HEADER_LENGTH + 2 * length + 1) * BITS_PER_CHARACTER) / baud;
}
