/*
 * A Smart Display's objects. They go by their CANopen addresses, which another protocol translates.
 * docs/can-driver.md says how each fact is known.
 */
#pragma once

#include <stdint.h>

struct object_address {
	uint16_t index;
	uint8_t sub;
};

#define OBJECT(index, sub) ((struct object_address){ (uint16_t)(index), (uint8_t)(sub) })

#define OBJECT_MARKER OBJECT(0x1017, 0) /* the reboot marker, in the heartbeat period */
#define OBJECT_SLOT(slot, sub) OBJECT(FIRST_SLOT_INDEX + (slot), sub)
#define OBJECT_BUZZER(sub) OBJECT(0x2102, sub)
/* Each write to one of these four may wear the display's flash. */
#define OBJECT_BACKGROUND OBJECT(0x2100, 0)
#define OBJECT_BACKLIGHT OBJECT(0x2101, 0)
#define OBJECT_PAGE OBJECT(0x2103, 2)
#define OBJECT_MODE OBJECT(0x2104, 1)

#define FIRST_SLOT_INDEX 0x2000
#define LAST_DISPLAY_INDEX 0x21FF

enum slot_sub {
	SUB_TYPE = 1,
	SUB_X = 3,
	SUB_Y = 4,
	SUB_STYLE = 5,
	SUB_VALUE = 7,
	SUB_TOUCH = 8,
	SUB_TEXT = 9,
};

enum display_mode {
	MODE_CONFIGURE = 0,
	MODE_DISPLAY = 1,
	MODE_START_SCREEN = 0xFF,
};

#define TEXT_BYTES 100
