#include "layout/model.h"

#include <strings.h>

#include "layout/style_tables.h"
#include "util/mem.h"

#define TYPE(id) [ITEM_##id] = true
#define TYPE_IF_WIDGET(id, name, holds, touch, highest, widget) \
	[ITEM_##id] = (widget) != WIDGET_NONE,
#define EVERY_DRAWN_TYPE TYPE(TEXT), TYPE(NUMBER), TYPE(CLOCK), TYPE(PROGRESS), TYPE(INDICATOR)

#define WHITE_TEXT(large, medium, small) \
	.title = (large), .styles[ITEM_TEXT] = (medium), .caption = (small)
#define STYLE(type, number) .styles[ITEM_##type] = (number)
/* They are the smallest that a finger can hit, and that have room for a word. */
#define BUTTONS(worded, small, toggle) \
	STYLE(BUTTON, worded), .small_button = (small), STYLE(TOGGLE, toggle)

/* Winstar lists no types for these, and the driver finds out whether there are 10 slots or 64. */
#define SMART_TFT(inches, columns, rows, backgrounds, table, ...) \
	{                                                         \
		.name = "tft-" inches,                            \
		.title = "Smart Display " inches "\" TFT",        \
		.driver = DRIVER_SMART,                           \
		.width = (columns),                               \
		.height = (rows),                                 \
		.slots = 64,                                      \
		.text_length = 50,                                \
		.types = { ITEM_TYPES(TYPE_IF_WIDGET) },          \
		.listed_backgrounds = (backgrounds),              \
		.styles = &(table),                               \
		.theme = { __VA_ARGS__ },                         \
		.has_project = true,                              \
		.has_touch = true,                                \
		.has_buzzer = true,                               \
		.has_backgrounds = true,                          \
	}

static const struct panel_model models[] = {
	{
		.name = "oled-3.55",
		.part_number = "WLEP02566400DGAAASA00",
		.title = "Smart Display 3.55\" OLED",
		.driver = DRIVER_SMART,
		.width = 256,
		.height = 64,
		.slots = 64,
		.text_length = 50,
		.types = { TYPE(BUTTON), TYPE(TOGGLE), TYPE(CHECKBOX), TYPE(BATTERY),
			   TYPE(GRAPH), TYPE(INDICATOR), TYPE(PROGRESS), TYPE(BUTTON_GROUP),
			   TYPE(ANIMATION), TYPE(NUMBER), TYPE(TEXT), TYPE(CUSTOM), TYPE(CLOCK) },
		.listed_styles = {
			[ITEM_BUTTON] = 12,
			[ITEM_TOGGLE] = 12,
			[ITEM_CHECKBOX] = 2,
			[ITEM_BATTERY] = 2,
			[ITEM_GRAPH] = 1,
			[ITEM_INDICATOR] = 3,
			[ITEM_PROGRESS] = 1,
			[ITEM_BUTTON_GROUP] = 2,
			[ITEM_ANIMATION] = 1,
			[ITEM_NUMBER] = 3,
			[ITEM_TEXT] = 3,
			[ITEM_CUSTOM] = 2,
			[ITEM_CLOCK] = 1,
		},
		.styles = &styles_oled_3_55,
		.theme = { .background = 0, .title = 0, .caption = 1 },
		.has_project = true,
		.has_touch = true,
		.oled = true,
		.has_buzzer = true,
		.has_backgrounds = true,
	},
	{
		.name = "tft-4.3",
		.part_number = "WL0F00043000WGAAASA00",
		.title = "Smart Display 4.3\" TFT",
		.driver = DRIVER_SMART,
		.width = 480,
		.height = 272,
		.slots = 10,
		.text_length = 50,
		.types = { TYPE(GAUGE), TYPE(BUTTON), TYPE(TOGGLE), TYPE(SLIDER),
			   TYPE(INDICATOR), TYPE(PROGRESS), TYPE(NUMBER), TYPE(TEXT),
			   TYPE(CUSTOM), TYPE(CLOCK), TYPE(MULTISTATE) },
		.listed_styles = {
			[ITEM_GAUGE] = 3,
			[ITEM_BUTTON] = 8,
			[ITEM_SLIDER] = 2,
			[ITEM_INDICATOR] = 1,
			[ITEM_PROGRESS] = 2,
			[ITEM_NUMBER] = 3,
			[ITEM_TEXT] = 6,
			[ITEM_CUSTOM] = 5,
			[ITEM_CLOCK] = 2,
			[ITEM_MULTISTATE] = 1,
		},
		.listed_backgrounds = 8,
		.styles = &styles_tft_4_3,
		/* Background 1 is blue, and the only one that is known. */
		.theme = { .background = 1, WHITE_TEXT(4, 4, 5), STYLE(NUMBER, 1), BUTTONS(2, 6, 0),
			   STYLE(GAUGE, 1), STYLE(SLIDER, 1), STYLE(BATTERY, 1), STYLE(CUSTOM, 1) },
		.has_project = true,
		.has_touch = true,
		.has_buzzer = true,
		.has_backgrounds = true,
	},
	/*
	 * Background 0 is nearly black on the 3.5", and has white text on it in the project for the
	 * 7". The other two are taken to be like the 7".
	 */
	SMART_TFT("3.5", 320, 240, 8, styles_tft_3_5, WHITE_TEXT(4, 5, 5), STYLE(NUMBER, 1),
		  BUTTONS(1, 2, 2), STYLE(GAUGE, 1), STYLE(BATTERY, 1), STYLE(PROGRESS, 1)),
	SMART_TFT("5", 800, 480, 0, styles_tft_5, WHITE_TEXT(4, 5, 5), BUTTONS(4, 4, 4),
		  STYLE(GAUGE, 1), STYLE(BATTERY, 1), STYLE(INDICATOR, 1)),
	SMART_TFT("7", 1024, 600, 3, styles_tft_7, WHITE_TEXT(4, 5, 5), STYLE(NUMBER, 4),
		  BUTTONS(3, 3, 3), STYLE(GAUGE, 1), STYLE(BATTERY, 2), STYLE(INDICATOR, 1)),
	SMART_TFT("10.1", 1024, 600, 5, styles_tft_10_1, WHITE_TEXT(4, 5, 5), STYLE(NUMBER, 4),
		  BUTTONS(2, 2, 2), STYLE(GAUGE, 1), STYLE(BATTERY, 2), STYLE(SLIDER, 2),
		  STYLE(VSLIDER, 1), STYLE(GRAPH, 1)),
	{
		.name = "wf57m",
		.part_number = "WF57MTIBCDRG0#",
		.title = "WF57M 5.7\" TFT",
		.driver = DRIVER_MSERIES,
		.width = 320,
		.height = 240,
		.slots = 64,
		.text_length = 40,
		.types = { EVERY_DRAWN_TYPE, TYPE(BUTTON), TYPE(TOGGLE), TYPE(SLIDER),
			   TYPE(PICTURE), TYPE(PWM) },
		.listed_styles = { [ITEM_CLOCK] = CLOCK_STYLE_COUNT },
		.has_touch = true,
		.has_backgrounds = true,
		.notification = { .x = 6, .y = 15, .lines = 5, .line_length = 14, .line_height = 42 },
	},
	{
		.name = "wep012832a",
		.part_number = "WEP012832AWPP3N00000",
		.title = "WEP012832A 2.23\" OLED",
		.driver = DRIVER_SSD1305,
		.width = 128,
		.height = 32,
		.slots = 64,
		.text_length = 120,
		.types = { EVERY_DRAWN_TYPE, TYPE(BATTERY), TYPE(GRAPH), TYPE(MOTOR) },
		.listed_styles = { [ITEM_CLOCK] = CLOCK_STYLE_COUNT },
		.oled = true,
		.has_buzzer = true,
		.notification = { .background = -1, .lines = 4, .line_length = 25, .line_height = 8 },
	},
	{
		.name = "weh001602h",
		.part_number = "WEH001602HLPP5N00100",
		.title = "WEH001602H 16x2 OLED",
		.driver = DRIVER_WS0010,
		.width = 16,
		.height = 2,
		.slots = 64,
		.text_length = 120,
		.types = { EVERY_DRAWN_TYPE },
		.listed_styles = { [ITEM_CLOCK] = CLOCK_STYLE_COUNT },
		.oled = true,
		.notification = { .background = -1, .lines = 2, .line_length = 16, .line_height = 1 },
	},
};

const struct panel_model *panel_model_at(size_t index)
{
	return index < ARRAY_SIZE(models) ? &models[index] : NULL;
}

const struct panel_model *panel_model_find(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(models); i++) {
		const struct panel_model *model = &models[i];

		if (strcasecmp(model->name, name) == 0 ||
		    (model->part_number && strcasecmp(model->part_number, name) == 0))
			return model;
	}
	return NULL;
}
