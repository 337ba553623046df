/* A Smart Display's object dictionary. docs/can-displays.md says how each fact is known. */
#pragma once

#include "canopen/sdo.h"

#define OBJECT(index, sub) ((struct sdo_address){ (uint16_t)(index), (uint8_t)(sub) })

#define OBJECT_NAME OBJECT(0x1008, 0)
#define OBJECT_HARDWARE OBJECT(0x1009, 0)
#define OBJECT_FIRMWARE OBJECT(0x100A, 0)
#define OBJECT_HEARTBEAT OBJECT(0x1017, 0)
#define OBJECT_HOST(sub) OBJECT(0x1280, sub)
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
/* Every firmware has these slots, and the PDOs carry them four at a time. */
#define BASIC_SLOTS 10
#define SLOTS_PER_PDO 4
