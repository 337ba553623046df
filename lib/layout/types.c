#include "layout/types.h"

#include <strings.h>

#include "util/mem.h"

static const struct item_type types[] = {
	{ "gauge", ITEM_GAUGE, HOLDS_SCALED, TOUCH_NEVER, 100 },
	{ "button", ITEM_BUTTON, HOLDS_BOOLEAN, TOUCH_MOMENTARY, 1 },
	{ "toggle", ITEM_TOGGLE, HOLDS_BOOLEAN, TOUCH_LATCHING, 1 },
	{ "vslider", ITEM_VSLIDER, HOLDS_SCALED, TOUCH_DRAGGED, 100 },
	{ "slider", ITEM_SLIDER, HOLDS_SCALED, TOUCH_DRAGGED, 100 },
	{ "checkbox", ITEM_CHECKBOX, HOLDS_BOOLEAN, TOUCH_LATCHING, 1 },
	{ "thermometer", ITEM_THERMOMETER, HOLDS_SCALED, TOUCH_NEVER, 100 },
	{ "battery", ITEM_BATTERY, HOLDS_SCALED, TOUCH_NEVER, 100 },
	{ "graph", ITEM_GRAPH, HOLDS_SCALED, TOUCH_NEVER, 100 },
	{ "indicator", ITEM_INDICATOR, HOLDS_BOOLEAN, TOUCH_NEVER, 1 },
	{ "ring", ITEM_RING, HOLDS_SCALED, TOUCH_NEVER, 100 },
	{ "progress", ITEM_PROGRESS, HOLDS_SCALED, TOUCH_NEVER, 100 },
	{ "button_group", ITEM_BUTTON_GROUP, HOLDS_BOOLEAN, TOUCH_LATCHING, 1 },
	{ "animation", ITEM_ANIMATION, HOLDS_SCALED, TOUCH_NEVER, 100 },
	{ "number", ITEM_NUMBER, HOLDS_WHOLE, TOUCH_NEVER, 65535 },
	{ "text", ITEM_TEXT, HOLDS_TEXT, TOUCH_NEVER, 0 },
	{ "custom", ITEM_CUSTOM, HOLDS_SCALED, TOUCH_NEVER, 100 },
	{ "clock", ITEM_CLOCK, HOLDS_NOTHING, TOUCH_NEVER, 0 },
	{ "multistate", ITEM_MULTISTATE, HOLDS_WHOLE, TOUCH_NEVER, 4 },
	{ "picture", ITEM_PICTURE, HOLDS_WHOLE, TOUCH_NEVER, 65535 },
	{ "pwm", ITEM_PWM, HOLDS_SCALED, TOUCH_NEVER, 100 },
	{ "motor", ITEM_MOTOR, HOLDS_BOOLEAN, TOUCH_NEVER, 1 },
};

const struct item_type *item_type_by_name(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		if (strcasecmp(types[i].name, name) == 0)
			return &types[i];
	}
	return NULL;
}

const struct item_type *item_type_by_code(unsigned int code)
{
	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		if (types[i].code == code)
			return &types[i];
	}
	return NULL;
}
