/* What differs between panels, as data. */
#pragma once

#include <stddef.h>

#include "layout/types.h"

enum panel_driver {
	DRIVER_SMART, /* the CANopen Smart Displays */
	DRIVER_MSERIES,
	DRIVER_SSD1305,
	DRIVER_WS0010,
};

/* Where a notification's lines go. */
struct notification_layout {
	int x;
	int y;
	int style;
	int background; /* -1 keeps that of the page beneath */
	int lines;
	int line_length; /* characters */
	int line_height;
};

struct panel_model {
	const char *name;
	const char *part_number; /* or NULL */
	const char *title;
	enum panel_driver driver;
	int width; /* pixels, or character cells */
	int height;
	int slots;
	int text_length; /* characters */
	/*
	 * ITEM_BIT()s. A Smart Display's firmware may know more than its data sheet lists, so
	 * another type is a warning there; on the other panels it is an error.
	 */
	uint32_t types;
	uint8_t styles[ITEM_CODE_COUNT]; /* how many the data sheet lists; 0 if it does not say */
	bool oled;
	bool has_buzzer;
	bool has_backgrounds;
	struct notification_layout notification;
};

/* By name or part number, in any letter case. NULL if there is none. */
const struct panel_model *panel_model_find(const char *name);
/* For listing them: NULL past the last. */
const struct panel_model *panel_model_at(size_t index);

/* The WF57M's backgrounds are pictures, with 16-bit numbers. */
static inline int model_highest_background(const struct panel_model *model)
{
	return model->driver == DRIVER_MSERIES ? UINT16_MAX : UINT8_MAX;
}
