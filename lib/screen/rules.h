/* Runs the layout's rules. For this folder only. */
#pragma once

#include "screen/screen.h"

struct rules {
	struct rule_state **states; /* as in the layout */
	size_t count;
	bool are_subscribed; /* the layout's sources */
	bool is_running;     /* the actions under way are a rule's, not a finger's */
};

/* Those that `previous` had too go on as they were. It may be NULL. */
void rules_adopt_layout(struct screen *screen, const struct layout *previous);
void rules_release(struct screen *screen);
/* Runs each that is due. It is a step of screen_review(). */
void rules_follow(struct screen *screen);
/* The rules for a connect are to run again, once the sources are subscribed. */
void rules_await_subscriptions(struct screen *screen);
