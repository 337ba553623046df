/* The bytes to and from an M-series TFT. Nothing here can make a command that writes its flash. */
#pragma once

#include "layout/rect.h"
#include "util/buffer.h"
#include "util/timer.h"

#define MSERIES_BAUD 19200
#define MSERIES_MAX_TEXT 40
/* Where a frame has its whole length, and its command. */
#define MSERIES_LENGTH_AT 1
#define MSERIES_COMMAND_AT 4

enum mseries_command {
	MSERIES_TEXT = 0x31,
	MSERIES_PICTURE = 0x32,
	MSERIES_PIXEL = 0x33,
	MSERIES_LINE = 0x34,
	MSERIES_RECTANGLE = 0x35,
	MSERIES_ERASE = 0x36,
	MSERIES_PWM = 0x37,
	MSERIES_BACKLIGHT = 0x39,
};

/* "text", "picture" and so on, or NULL. */
const char *mseries_command_name(unsigned int command);

/* Each of these appends one frame to `out`. */
void mseries_add_frame(struct buffer *out, enum mseries_command command, const uint8_t *payload,
		       size_t size);
/* Transparent. `length` is at most MSERIES_MAX_TEXT. */
void mseries_add_text(struct buffer *out, int x, int y, int font, uint32_t color, const char *ascii,
		      size_t length);
void mseries_add_picture(struct buffer *out, int x, int y, int picture);
/* A line between two corners of `area`, or a rectangle, which a `thickness` of 0 fills. */
void mseries_add_shape(struct buffer *out, enum mseries_command command, struct rect area,
		       int thickness, uint32_t color);
void mseries_add_pwm(struct buffer *out, int frequency, int duty);
void mseries_add_backlight(struct buffer *out, int level);

enum mseries_reply_kind {
	REPLY_INCOMPLETE,
	REPLY_DONE,
	REPLY_REFUSED,
	REPLY_TOUCH,
	REPLY_SWITCH_PRESSED,
	REPLY_SWITCH_RELEASED,
	REPLY_NOISE,
};

struct mseries_reply {
	enum mseries_reply_kind kind;
	int x;
	int y;
	int switch_number;
};

/* Start with zeros. */
struct mseries_reader {
	uint8_t bytes[5];
	size_t count;
	usec_t last;
};

/* Replies have no framing, so one that stops short or makes no sense is dropped. */
struct mseries_reply mseries_read(struct mseries_reader *reader, uint8_t byte, usec_t now);
/* The number of REPLY_DONE in a run of replies. */
size_t mseries_count_acks(const uint8_t *bytes, size_t size);
