/* The Lawicel (slcan) protocol of serial CAN adapters: lines of text, ended by CR. */
#pragma once

#include <stdbool.h>

#include "canopen/msg.h"

/* The longest line that slcan_encode() or slcan_encode_start() writes. */
#define SLCAN_MAX_ENCODED 22
#define SLCAN_STOP "C\r"
/* The lines that slcan_encode_start() writes without `auto_poll`. An adapter may answer each. */
#define SLCAN_START_LINES 4
#define SLCAN_DEFAULT_BAUD 115200

/* Adapters disagree on what the command S7 means. */
#define SLCAN_AMBIGUOUS_BITRATE 800000
#define SLCAN_AMBIGUITY "for 800 kbit/s, slcan adapters with CANable's firmware run at 750 kbit/s"
#define SLCAN_AMBIGUITY_ADVICE "with one of those, set the bus to another bit rate"

enum slcan_line {
	SLCAN_UNFINISHED,
	SLCAN_FRAME,
	SLCAN_OK,      /* a CR alone */
	SLCAN_REFUSAL, /* BEL */
	SLCAN_OTHER,   /* "z" for a frame that was sent, or a frame of a kind that CANopen does not
			  use */
	SLCAN_GARBAGE,
};

/* Start with it all zero. */
struct slcan_reader {
	size_t length;
	char line[32];
};

/* Takes the next byte from an adapter. Fills `msg` if that ends a frame. */
enum slcan_line slcan_read(struct slcan_reader *reader, char byte, struct can_msg *msg);

/* Both return the length, and add no terminator. */
size_t slcan_encode(const struct can_msg *msg, char out[SLCAN_MAX_ENCODED]);
/*
 * Opens the channel, whatever state it was in. `auto_poll` has a CAN232 pass on frames unasked.
 * Returns 0 if slcan has no such bit rate.
 */
size_t slcan_encode_start(int bitrate, bool auto_poll, char out[SLCAN_MAX_ENCODED]);

/* How long a frame with `length` bytes of data takes on a serial line, 8N1. */
usec_t slcan_line_time(size_t length, int baud);
