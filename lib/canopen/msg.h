/* A classic CAN data frame with an 11-bit identifier, and CANopen's use of identifiers. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "util/bytes.h"
#include "util/timer.h"

/* That of a Smart Display from the factory. */
#define DEFAULT_BITRATE 250000

struct can_msg {
	uint16_t id;
	uint8_t length;
	uint8_t data[8];
};

/* Add the node id to all but COB_NMT. PDO n is at the first one's id plus n * COB_PDO_STEP. */
enum {
	COB_NMT = 0x000,
	COB_EMCY = 0x080,
	COB_TPDO = 0x180,
	COB_RPDO = 0x200,
	COB_PDO_STEP = 0x100,
	COB_SDO_REPLY = 0x580,
	COB_SDO_REQUEST = 0x600,
	COB_HEARTBEAT = 0x700,
	COB_NODE_MASK = 0x07F,
};

enum nmt_command {
	NMT_START = 0x01,
	NMT_ENTER_PRE_OPERATIONAL = 0x80,
};

enum nmt_state {
	NMT_BOOT_UP = 0x00,
	NMT_STOPPED = 0x04,
	NMT_OPERATIONAL = 0x05,
	NMT_PRE_OPERATIONAL = 0x7F,
};

typedef void can_send_fn(void *context, const struct can_msg *msg);

/* Time on the wire: 47 bits of framing and gap, the data, and about one stuff bit in ten. */
static inline usec_t can_wire_time(size_t length, unsigned int bitrate)
{
	return SECONDS((47 + 8 * length) * 11 / 10) / bitrate;
}
