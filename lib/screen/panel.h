/*
 * The driver's side of a screen.
 *
 * A driver observes the screen. After an event it compares the view with its shadow of what the
 * panel has acknowledged and sends the next difference, from a timer and never from the callback.
 */
#pragma once

#include "screen/screen.h"

/* For this long after a touch, writes to the touched item wait. */
#define TOUCH_HOLD MSEC(500)

/* What the panel should show: the page and backlight, as overlays and idling leave it. */
struct screen_view {
	const struct page *page; /* may be an overlay's; NULL leaves the layout alone */
	int background;		 /* -1 leaves it alone */
	int backlight;
	unsigned int arrangement; /* changes when screen_is_drawn() may have */
	bool is_alarm; /* no screen saver may hide it, and its key must not work before its text
			  shows */
};

/* The times are in the Smart Displays' unit, which is taken to be BEEP_UNIT. */
struct beep {
	uint8_t count;
	uint8_t on;
	uint8_t off;
};

#define BEEP_UNIT MSEC(10)

struct panel;

struct panel_ops {
	/* Adds strings that describe the panel to one object, and integers to the other. */
	void (*describe)(const struct panel *panel, json_t *details, json_t *counters);
	void (*free)(struct panel *panel);
};

static inline void panel_add_counter(json_t *counters, const char *name, uint64_t count)
{
	json_object_set_new(counters, name, json_integer((json_int_t)count));
}

/* Drivers embed it. */
struct panel {
	const struct panel_ops *ops;
};

struct screen_view screen_view(const struct screen *screen);
/* False while the item's "visible" hides it. */
bool screen_is_drawn(const struct screen *screen, const struct item *item);
bool screen_is_enabled(const struct screen *screen, const struct item *item);
/* An item's value in the panel's range. A finger on a button does not change it. */
uint16_t screen_raw(const struct screen *screen, const struct item *item);
/* The layout's item of that name, or a key of the overlay that is showing. NULL if there is none.
 */
const struct item *screen_find_touched(const struct screen *screen, const char *name);
bool screen_has_beep(const struct screen *screen);
/* Removes the oldest beep from the queue. False if there is none. */
bool screen_take_beep(struct screen *screen, struct beep *beep);

/* What the driver has found out about the panel, kept across restarts. Borrowed; may be NULL. */
json_t *screen_learnt(const struct screen *screen);
/* Replaces that, and takes over the reference. */
void screen_learn(struct screen *screen, json_t *facts);
/* Likewise, but replaces only the keys of `facts`. One that is null is removed. */
void screen_learn_more(struct screen *screen, json_t *facts);

/* The panel shows everything up to `revision`. The first report puts the display online. */
void screen_report_shown(struct screen *screen, uint64_t revision);
/* The panel has so many slots. Cards are laid out again if they have to be. */
void screen_report_slots(struct screen *screen, int slots);
/* The panel is gone or has rebooted. Drops beeps and overlays, and lets go of buttons. */
void screen_report_offline(struct screen *screen);
/*
 * A finger left `raw` on the item called `name`; on a button, 1 is a press and 0 a release. Items
 * go by name because the panel can lag behind the layout. A NULL or unknown name only wakes the
 * screen. A touch may be ignored, so compare the view again afterwards.
 */
void screen_report_touch(struct screen *screen, const char *name, uint16_t raw);
/* The panel can no longer tell whether that button is held. It is released, but was not tapped. */
void screen_report_press_cut(struct screen *screen, const char *name);
