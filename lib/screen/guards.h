/* Which items are enabled, and which are visible. For this folder only. */
#pragma once

#include "screen/screen.h"

struct guards {
	struct visibility *visibilities; /* by condition */
	usec_t rearranged_at;
	unsigned int arrangement; /* for the view */
	struct timer timer;
};

void guards_init(struct screen *screen);
void guards_adopt_layout(struct screen *screen);
void guards_release(struct screen *screen);
/* It is a step of screen_review(). */
void guards_follow(struct screen *screen);

/* It is enabled and visible, and not behind a PIN. */
bool guards_allow_touch(const struct screen *screen, const struct item *item);
/* The same for an action that works it like a finger. A rule's needs it only to be enabled. */
bool guards_allow_action(const struct screen *screen, const struct item *item);
