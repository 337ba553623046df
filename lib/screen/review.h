/*
 * Has guards, alarms and rules follow their conditions. It runs between one message, command or
 * touch and the next, so values that come together are judged together. For this folder only.
 */
#pragma once

#include "screen/screen.h"

struct review {
	struct timer timer;
	/* Not until the loop runs, by when what was saved has been restored. */
	bool has_begun;
	bool has_ended;
	bool is_needed; /* even if no verdict has changed */
	int busy;	/* how many reviews and lists of actions are under way */
	uint64_t count;
};

void review_init(struct screen *screen);
/* The screen has just been given another layout, and has yet to tell of it. */
void review_adopt_layout(struct screen *screen, const struct layout *previous);
void review_release(struct screen *screen);
/* For a change that nobody is going to follow with screen_review(), such as a timer's. */
void review_soon(struct screen *screen);
/* Likewise, where something other than a condition has changed. */
void review_all_soon(struct screen *screen);
