/* The SDO protocol's bytes (CiA 301). */
#pragma once

#include <stdbool.h>

#include "canopen/msg.h"

/* The first byte of a frame: a command in the top three bits, then flags. */
enum {
	SDO_COMMAND_MASK = 0xE0,
	SDO_DOWNLOAD_SEGMENT = 0x00,
	SDO_DOWNLOAD = 0x20,
	SDO_UPLOAD = 0x40,
	SDO_UPLOAD_SEGMENT = 0x60,
	SDO_ABORT = 0x80,
	SDO_UPLOAD_SEGMENT_REPLY = 0x00,
	SDO_DOWNLOAD_SEGMENT_REPLY = 0x20,
	SDO_UPLOAD_REPLY = 0x40,
	SDO_DOWNLOAD_REPLY = 0x60,

	SDO_SIZED = 0x01,
	SDO_EXPEDITED = 0x02,
	SDO_LAST_SEGMENT = 0x01,
	SDO_TOGGLE = 0x10,
};

#define SDO_ABORT_TIMEOUT 0x05040000U
#define SDO_ABORT_OUT_OF_MEMORY 0x05040005U
#define SDO_ABORT_UNSUPPORTED 0x06010000U
#define SDO_ABORT_NO_OBJECT 0x06020000U
#define SDO_ABORT_LENGTH 0x06070010U

struct sdo_address {
	uint16_t index;
	uint8_t sub;
};

/* A frame that starts or aborts a transfer, or answers a start. */
struct can_msg sdo_frame(unsigned int id, unsigned int command, struct sdo_address address,
			 uint32_t data);
struct sdo_address sdo_frame_address(const struct can_msg *msg);
/* How many data bytes an expedited frame carries. */
size_t sdo_expedited_size(const struct can_msg *msg);

const char *sdo_abort_text(uint32_t code);
/* True if the same request would be refused again. */
bool sdo_abort_is_final(uint32_t code);
