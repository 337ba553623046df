/*
 * Turns an M-series TFT's coordinates and switches into touches on items. The module reports no
 * release, so a finger is taken to be gone once its coordinates stop coming.
 */
#pragma once

#include "drivers/mseries/paint.h"

#define FINGER_GONE_AFTER MSEC(250)
#define SWITCH_COUNT 4

struct mseries_touch {
	struct screen *screen;
	void (*changed)(void *context); /* `pressed` has */
	void *context;
	struct timer lifted; /* runs while a finger is down */
	int x;
	int y;
	char pressed[MAX_NAME_LENGTH + 1]; /* the button under the finger, or empty */
	char dragged[MAX_NAME_LENGTH + 1];
	struct rect travel;
	char switched[SWITCH_COUNT][MAX_NAME_LENGTH + 1];
};

void mseries_touch_init(struct mseries_touch *input, struct screen *screen, struct timers *timers,
			void (*changed)(void *context), void *context);
/* Forgets the finger and the switches, and reports nothing. Call it before freeing, too. */
void mseries_touch_reset(struct mseries_touch *input);
/* `item` is what the screen shows there, or NULL. */
void mseries_touch_at(struct mseries_touch *input, const struct painted_item *item, int x, int y);
/* Only notes where the finger is. One that lands this way does nothing until it is lifted. */
void mseries_touch_follow(struct mseries_touch *input, int x, int y);
/* The button has been released, so a finger or switch that is still down holds it no more. */
void mseries_touch_forget(struct mseries_touch *input, const char *name);
void mseries_touch_press_switch(struct mseries_touch *input, int number);
/* The module does not say which. */
void mseries_touch_release_switches(struct mseries_touch *input);
