#include "drivers/mseries/wire.h"

#include <string.h>

#define FRAMING_BYTES 8
#define VISIBLE_LAYER 3
#define PWM_ON 0x11
#define HIGHEST_COORDINATE_BYTE 3
#define LONGEST_PAUSE MSEC(250)

#define WORD(value) (uint8_t)((value) >> 8), (uint8_t)(value)
#define COLOR(value) (uint8_t)((value) >> 16), WORD(value)

enum {
	BYTE_DONE = 0x06,
	BYTE_REFUSED = 0x15,
	BYTE_RELEASED = 0x20,
	BYTE_SWITCH = 0x40,
	BYTE_TOUCH = 0x41,
};

const char *mseries_command_name(unsigned int command)
{
	static const char *const names[] = {
		"text", "picture", "pixel", "line", "rectangle", "erase", "PWM", NULL, "backlight",
	};

	return command - MSERIES_TEXT < ARRAY_SIZE(names) ? names[command - MSERIES_TEXT] : NULL;
}

void mseries_add_frame(struct buffer *out, enum mseries_command command, const uint8_t *payload,
		       size_t size)
{
	const uint8_t head[] = { 0x01, (uint8_t)(size + FRAMING_BYTES), 0x02, 0x04,
				 (uint8_t)command };
	size_t start = out->length;
	unsigned int sum = 0;

	buffer_add(out, head, sizeof(head));
	buffer_add(out, payload, size);
	buffer_add(out, "\x0A", 1);
	for (size_t i = start; i < out->length; i++)
		sum += (uint8_t)out->data[i];
	buffer_add(out, (const uint8_t[]){ (uint8_t)sum, 0x0D }, 2);
}

void mseries_add_text(struct buffer *out, int x, int y, int font, uint32_t color, const char *ascii,
		      size_t length)
{
	const uint8_t head[] = {
		(uint8_t)(font << 4 | VISIBLE_LAYER), 0, WORD(x), WORD(y), COLOR(color), COLOR(0),
	};
	uint8_t payload[sizeof(head) + MSERIES_MAX_TEXT];

	memcpy(payload, head, sizeof(head));
	memcpy(payload + sizeof(head), ascii, length);
	mseries_add_frame(out, MSERIES_TEXT, payload, sizeof(head) + length);
}

void mseries_add_picture(struct buffer *out, int x, int y, int picture)
{
	const uint8_t payload[] = { VISIBLE_LAYER << 4, WORD(x), WORD(y), WORD(picture) };

	mseries_add_frame(out, MSERIES_PICTURE, payload, sizeof(payload));
}

void mseries_add_shape(struct buffer *out, enum mseries_command command, struct rect area,
		       int thickness, uint32_t color)
{
	int right = rect_right(area) - 1;
	int bottom = rect_bottom(area) - 1;
	const uint8_t payload[] = {
		VISIBLE_LAYER << 4, WORD(area.x),	WORD(area.y), WORD(right),
		WORD(bottom),	    (uint8_t)thickness, COLOR(color),
	};

	mseries_add_frame(out, command, payload, sizeof(payload));
}

void mseries_add_pwm(struct buffer *out, int frequency, int duty)
{
	const uint8_t payload[] = { PWM_ON, WORD(frequency), WORD(duty) };

	mseries_add_frame(out, MSERIES_PWM, payload, sizeof(payload));
}

void mseries_add_backlight(struct buffer *out, int level)
{
	const uint8_t payload[] = { WORD(level) };

	mseries_add_frame(out, MSERIES_BACKLIGHT, payload, sizeof(payload));
}

static bool continues(const struct mseries_reader *reader, uint8_t byte)
{
	if (reader->bytes[0] == BYTE_SWITCH)
		return byte > BYTE_SWITCH && byte <= BYTE_SWITCH + 4;
	return reader->count % 2 == 0 || byte <= HIGHEST_COORDINATE_BYTE;
}

static struct mseries_reply interpret(const uint8_t *bytes, size_t count)
{
	switch (bytes[0]) {
	case BYTE_DONE:
		return (struct mseries_reply){ .kind = REPLY_DONE };
	case BYTE_REFUSED:
		return (struct mseries_reply){ .kind = REPLY_REFUSED };
	case BYTE_RELEASED:
		return (struct mseries_reply){ .kind = REPLY_SWITCH_RELEASED };
	case BYTE_SWITCH:
		if (count < 2)
			break;
		return (struct mseries_reply){ .kind = REPLY_SWITCH_PRESSED,
					       .switch_number = bytes[1] - BYTE_SWITCH };
	case BYTE_TOUCH:
		if (count < 5)
			break;
		return (struct mseries_reply){ .kind = REPLY_TOUCH,
					       .x = bytes[1] << 8 | bytes[2],
					       .y = bytes[3] << 8 | bytes[4] };
	default:
		return (struct mseries_reply){ .kind = REPLY_NOISE };
	}
	return (struct mseries_reply){ .kind = REPLY_INCOMPLETE };
}

struct mseries_reply mseries_read(struct mseries_reader *reader, uint8_t byte, usec_t now)
{
	if (now - reader->last > LONGEST_PAUSE || !continues(reader, byte))
		reader->count = 0;
	reader->last = now;
	reader->bytes[reader->count++] = byte;

	struct mseries_reply reply = interpret(reader->bytes, reader->count);

	if (reply.kind != REPLY_INCOMPLETE)
		reader->count = 0;
	return reply;
}

size_t mseries_count_acks(const uint8_t *bytes, size_t size)
{
	struct mseries_reader reader = { 0 };
	size_t count = 0;

	for (size_t i = 0; i < size; i++)
		count += mseries_read(&reader, bytes[i], 0).kind == REPLY_DONE;
	return count;
}
