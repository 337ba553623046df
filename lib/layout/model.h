/* The models of panel, and what differs between them, as data. */
#pragma once

#include <stddef.h>

#include "layout/style.h"

enum driver_id {
	DRIVER_SMART, /* the Smart Displays */
	DRIVER_MSERIES,
	DRIVER_SSD1305,
	DRIVER_WS0010,
	DRIVER_COUNT,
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
	int width;    /* of a line, in pixels; 0 where only characters are counted */
	bool centred; /* between the top and the bottom of the screen */
};

struct panel_model {
	const char *name;
	const char *part_number; /* or NULL */
	const char *title;
	enum driver_id driver;
	int width; /* pixels, or character cells */
	int height;
	int slots;
	int text_length;	     /* characters */
	bool types[ITEM_TYPE_COUNT]; /* those that the data sheet lists, or that we draw for it */
	/* How many styles the data sheet lists; 0 if it does not say. */
	uint8_t listed_styles[ITEM_TYPE_COUNT];
	int listed_backgrounds; /* how many Winstar's project has; 0 if that is not known */
	/* Both only where `has_project` is set. A display's settings can override them. */
	const struct style_table *styles;
	struct theme theme;
	/* It runs a GUI Builder project, so it draws its own widgets and has stored pages. */
	bool has_project;
	bool oled;
	bool has_touch;
	bool has_buzzer;
	bool has_backgrounds;
	struct notification_layout notification; /* only where there are no `styles` */
};

/* By name or part number, in any letter case. NULL if there is none. */
const struct panel_model *panel_model_find(const char *name);
/* For listing them: NULL past the last. */
const struct panel_model *panel_model_at(size_t index);

/* A project may have widgets that the data sheet does not list, so any of them is allowed. */
static inline bool model_allows_type(const struct panel_model *model, const struct item_type *type)
{
	return model->has_project ? type->widget != WIDGET_NONE : model->types[type->id];
}

/* Where there are pictures, a background is one of them, and they have 16-bit numbers. */
static inline int model_highest_background(const struct panel_model *model)
{
	return model->types[ITEM_PICTURE] ? UINT16_MAX : UINT8_MAX;
}
