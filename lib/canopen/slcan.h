/* The Lawicel (slcan) protocol of serial CAN adapters: lines of text, ended by CR. */
#pragma once

#include <stdbool.h>

#include "canopen/msg.h"

/* The longest line that slcan_encode() or slcan_encode_start() writes. */
#define SLCAN_MAX_ENCODED 22
#define SLCAN_STOP "C\r"

enum slcan_line {
	SLCAN_UNFINISHED,
	SLCAN_FRAME,
	SLCAN_REFUSAL, /* BEL */
	SLCAN_OTHER,   /* an acknowledgement, or a frame of a kind that CANopen does not use */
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
/* Opens the channel, whatever state it was in. Returns 0 if slcan has no such bit rate. */
size_t slcan_encode_start(int bitrate, char out[SLCAN_MAX_ENCODED]);
