#include "layout/types.h"

#include <strings.h>

#include "util/mem.h"

#define TYPE_ROW(id, name, holds, touch, highest, widget) \
	{ ITEM_##id, name, holds, touch, highest, widget },

static const struct item_type types[] = { ITEM_TYPES(TYPE_ROW) };

const struct item_type *item_type_get(enum item_type_id id)
{
	return &types[id];
}

const struct item_type *item_type_free_number(void)
{
	static const struct item_type number = { ITEM_NUMBER, "number", HOLDS_SCALED,
						 TOUCH_NEVER, 100,	WIDGET_NONE };

	return &number;
}

const struct item_type *item_type_by_name(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		if (strcasecmp(types[i].name, name) == 0)
			return &types[i];
	}
	return NULL;
}

const struct item_type *item_type_by_widget(int code)
{
	for (size_t i = 0; i < ARRAY_SIZE(types) && code != WIDGET_NONE; i++) {
		if ((int)types[i].widget == code)
			return &types[i];
	}
	return NULL;
}

bool item_type_is_written(const struct item_type *type)
{
	return type->id == ITEM_TEXT || type->id == ITEM_NUMBER || type->id == ITEM_CLOCK;
}

bool item_type_needs_buttons(const struct item_type *type)
{
	return type->touch == TOUCH_STEPPED || type->touch == TOUCH_TYPED;
}

bool item_type_is_output(const struct item_type *type)
{
	return type->id == ITEM_PWM || type->id == ITEM_MOTOR;
}
