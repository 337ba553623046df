/*
 * How long ago something was last heard, and whether that is too long. It runs on the monotonic
 * clock, and is saved by the wall clock, which is all that outlasts a reboot.
 */
#pragma once

#include <jansson.h>

#include "util/timer.h"

/* Embed it, and stop its timer when done. */
struct age {
	int limit;	    /* seconds; 0 for none */
	struct timer timer; /* runs until the limit */
	usec_t since;
	usec_t since_by_wall;
	usec_t saved_since; /* as last saved */
	bool restored;	    /* so `since` is only as right as the wall clock was then */
};

/* It starts at 0. */
void age_init(struct age *age, struct timers *timers, int limit, void (*over)(void *context),
	      void *context);
void age_renew(struct age *age);
bool age_is_over(const struct age *age);
usec_t age_get(const struct age *age);

/* True if renewals have left the saved age too far behind. */
bool age_needs_saving(const struct age *age);
void age_note_saved(struct age *age);
/* Adds its keys to `object`. */
void age_save(const struct age *age, json_t *object);
/* Makes no callback: ask age_is_over(). */
void age_restore(struct age *age, const json_t *object);
/* The wall clock has been set forward by `step`, or back. */
void age_follow_clock(struct age *age, usec_t step);
