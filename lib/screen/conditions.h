/* The verdicts of the layout's conditions. For this folder only. */
#pragma once

#include "screen/screen.h"

struct conditions {
	struct condition_state **states; /* as in the layout */
	size_t count;
	SLIST_HEAD(, condition_state) outdated;
	struct day_time time;
	struct timer clock;
};

void conditions_init(struct screen *screen);
/* Those that `previous` had too go on as they were. It may be NULL. */
void conditions_adopt_layout(struct screen *screen, const struct layout *previous);
void conditions_release(struct screen *screen);

/* The reading of `item` may have changed. */
void conditions_follow(struct screen *screen, const struct item *item);
/* Judges those whose inputs have changed. Returns true if a verdict has. */
bool conditions_judge(struct screen *screen);

enum verdict conditions_verdict(const struct screen *screen, const struct condition *condition);
/* The same, but while it is undecided the one before. */
enum verdict conditions_last_verdict(const struct screen *screen,
				     const struct condition *condition);
/*
 * Grows each time that it comes true because one of its parts has changed. That can happen without
 * its having been false: an "any" is only undecided while one of its readings is unknown.
 */
unsigned int conditions_count_onsets(const struct screen *screen,
				     const struct condition *condition);
