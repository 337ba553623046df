/* The kinds of item that a page can hold. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Up to ITEM_MULTISTATE these are the Smart Displays' own numbers. */
enum item_code {
	ITEM_NONE = 0,
	ITEM_GAUGE = 2,
	ITEM_BUTTON = 4,
	ITEM_TOGGLE = 5,
	ITEM_VSLIDER = 6,
	ITEM_SLIDER = 7,
	ITEM_CHECKBOX = 8,
	ITEM_THERMOMETER = 9,
	ITEM_BATTERY = 10,
	ITEM_GRAPH = 11,
	ITEM_INDICATOR = 12,
	ITEM_RING = 13,
	ITEM_PROGRESS = 14,
	ITEM_BUTTON_GROUP = 15,
	ITEM_ANIMATION = 16,
	ITEM_NUMBER = 17,
	ITEM_TEXT = 18,
	ITEM_CUSTOM = 19,
	ITEM_CLOCK = 20,
	ITEM_MULTISTATE = 22,
	ITEM_PICTURE = 28, /* the value is the number of a picture in the panel's flash */
	ITEM_PWM = 29,	   /* an output that is not drawn, and works on hidden pages too */
	ITEM_MOTOR = 30,   /* likewise, on or off */
	ITEM_CODE_COUNT,
};

#define ITEM_BIT(code) (UINT32_C(1) << (code))

enum item_holds {
	HOLDS_NOTHING,
	HOLDS_BOOLEAN,
	HOLDS_SCALED, /* the user's min..max, mapped to the panel's range */
	HOLDS_WHOLE,  /* 0..highest, as it is */
	HOLDS_TEXT,
};

enum item_touch {
	TOUCH_NEVER,
	TOUCH_MOMENTARY, /* press, long press and release */
	TOUCH_LATCHING,	 /* one change for each touch */
	TOUCH_DRAGGED,	 /* a stream of changes */
};

struct item_type {
	const char *name;
	enum item_code code;
	enum item_holds holds;
	enum item_touch touch;
	uint16_t highest; /* the panel's default range is 0..highest */
};

/* Both return NULL if there is no such type. Names match in any letter case. */
const struct item_type *item_type_by_name(const char *name);
const struct item_type *item_type_by_code(unsigned int code);
