/* What differs between the two OLED controllers. */
#pragma once

#include "draw/history.h"
#include "draw/marquee.h"
#include "drivers/oled/batch.h"
#include "drivers/oled/settings.h"
#include "drivers/oled/wiring.h"

enum chip_pass {
	PASS_CHANGES, /* only what differs from the last pass */
	PASS_REFRESH, /* settings and picture again, without a flicker */
	PASS_START,   /* the chip may be in any state */
};

struct chip_frame {
	enum chip_pass pass;
	struct scene scene;
	const struct oled_settings *settings;
	struct marquee *marquees;
	const struct history *history;
	int brightness;	    /* 0 is dark */
	unsigned int shift; /* how often the screen saver has moved the picture */
};

struct oled_chip {
	size_t shadow_size;
	/* Adds the transfers that show `frame`, and updates `shadow` as if they had succeeded. */
	void (*update)(void *shadow, const struct wiring *wiring, struct chip_frame *frame,
		       struct batch *out);
};

extern const struct oled_chip ssd1305_chip;
extern const struct oled_chip ws0010_chip;
