/* The kinds of item that a page can hold. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "layout/widget.h"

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
	/* No panel has these two. They are worked through buttons. */
	TOUCH_STEPPED, /* a change for each press */
	TOUCH_TYPED,   /* one change, once the number is complete */
};

/* The columns are the members of struct item_type. Messages list the types in this order. */
#define ITEM_TYPES(ROW)                                                                          \
	ROW(GAUGE, "gauge", HOLDS_SCALED, TOUCH_NEVER, 100, WIDGET_GAUGE)                        \
	ROW(BUTTON, "button", HOLDS_BOOLEAN, TOUCH_MOMENTARY, 1, WIDGET_BUTTON)                  \
	ROW(TOGGLE, "toggle", HOLDS_BOOLEAN, TOUCH_LATCHING, 1, WIDGET_TOGGLE)                   \
	ROW(VSLIDER, "vslider", HOLDS_SCALED, TOUCH_DRAGGED, 100, WIDGET_VSLIDER)                \
	ROW(SLIDER, "slider", HOLDS_SCALED, TOUCH_DRAGGED, 100, WIDGET_SLIDER)                   \
	ROW(CHECKBOX, "checkbox", HOLDS_BOOLEAN, TOUCH_LATCHING, 1, WIDGET_CHECKBOX)             \
	ROW(THERMOMETER, "thermometer", HOLDS_SCALED, TOUCH_NEVER, 100, WIDGET_THERMOMETER)      \
	ROW(BATTERY, "battery", HOLDS_SCALED, TOUCH_NEVER, 100, WIDGET_BATTERY)                  \
	ROW(GRAPH, "graph", HOLDS_SCALED, TOUCH_NEVER, 100, WIDGET_GRAPH)                        \
	ROW(INDICATOR, "indicator", HOLDS_BOOLEAN, TOUCH_NEVER, 1, WIDGET_INDICATOR)             \
	ROW(RING, "ring", HOLDS_SCALED, TOUCH_NEVER, 100, WIDGET_RING)                           \
	ROW(PROGRESS, "progress", HOLDS_SCALED, TOUCH_NEVER, 100, WIDGET_PROGRESS)               \
	ROW(BUTTON_GROUP, "button_group", HOLDS_BOOLEAN, TOUCH_LATCHING, 1, WIDGET_BUTTON_GROUP) \
	ROW(ANIMATION, "animation", HOLDS_SCALED, TOUCH_NEVER, 100, WIDGET_ANIMATION)            \
	ROW(NUMBER, "number", HOLDS_WHOLE, TOUCH_NEVER, 65535, WIDGET_NUMBER)                    \
	ROW(TEXT, "text", HOLDS_TEXT, TOUCH_NEVER, 0, WIDGET_TEXT)                               \
	ROW(CUSTOM, "custom", HOLDS_SCALED, TOUCH_NEVER, 100, WIDGET_CUSTOM)                     \
	ROW(CLOCK, "clock", HOLDS_NOTHING, TOUCH_NEVER, 0, WIDGET_CLOCK)                         \
	ROW(MULTISTATE, "multistate", HOLDS_WHOLE, TOUCH_NEVER, 4, WIDGET_MULTISTATE)            \
	/* the value is the number of a picture in the panel's flash */                          \
	ROW(PICTURE, "picture", HOLDS_WHOLE, TOUCH_NEVER, 65535, WIDGET_NONE)                    \
	/* cards: they hold the value, and a text and buttons are drawn for them */              \
	ROW(STEPPER, "stepper", HOLDS_SCALED, TOUCH_STEPPED, 100, WIDGET_NONE)                   \
	ROW(SELECT, "select", HOLDS_TEXT, TOUCH_STEPPED, 0, WIDGET_NONE)                         \
	ROW(ENTRY, "entry", HOLDS_SCALED, TOUCH_TYPED, 100, WIDGET_NONE)                         \
	/* outputs: they are not drawn, and work whichever page is showing */                    \
	ROW(PWM, "pwm", HOLDS_SCALED, TOUCH_NEVER, 100, WIDGET_NONE)                             \
	ROW(MOTOR, "motor", HOLDS_BOOLEAN, TOUCH_NEVER, 1, WIDGET_NONE)

#define ITEM_TYPE_ID(id, ...) ITEM_##id,

/* The numbers mean nothing outside this program, and are never stored or sent. */
enum item_type_id {
	ITEM_TYPES(ITEM_TYPE_ID)
};

/* Not in the enum, so that a switch can list every type and nothing else. */
#define ITEM_TYPE_ONE(...) 1,
#define ITEM_TYPE_COUNT sizeof((char[]){ ITEM_TYPES(ITEM_TYPE_ONE) })

struct item_type {
	enum item_type_id id;
	const char *name;
	enum item_holds holds;
	enum item_touch touch;
	uint16_t highest;	 /* the panel's default range is 0..highest */
	enum widget_code widget; /* WIDGET_NONE if a Smart Display has no such thing */
};

const struct item_type *item_type_get(enum item_type_id id);
/* A number that is not drawn. No widget makes it whole, or keeps it from 0 to 65535. */
const struct item_type *item_type_free_number(void);
/* Both return NULL if there is no such type. Names match in any letter case. */
const struct item_type *item_type_by_name(const char *name);
const struct item_type *item_type_by_widget(int code);

/* True for a text, a number or a clock. */
bool item_type_is_written(const struct item_type *type);
/* True for a stepper, a select or an entry. */
bool item_type_needs_buttons(const struct item_type *type);
/* True for a pwm or a motor. */
bool item_type_is_output(const struct item_type *type);
