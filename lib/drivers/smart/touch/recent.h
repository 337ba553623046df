/* The numbers that each slot has lately had, in one queue for all slots. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "util/timer.h"

/* As many as a bus at 250 kbit/s carries in a quarter of a second. The oldest makes room. */
#define MAX_RECENT 256

struct recent_number {
	usec_t expires;
	uint16_t raw;
	uint8_t slot;
};

struct recent {
	struct recent_number numbers[MAX_RECENT];
	size_t oldest;
	usec_t last_expires;
};

/* Each must expire no sooner than the one before. */
void recent_add(struct recent *recent, struct recent_number number);
/* When the oldest number within `tolerance` of `raw` expires; 0 if none is left at `now`. */
usec_t recent_find(const struct recent *recent, int slot, uint16_t raw, int tolerance, usec_t now);
/* Removes those of the slot's numbers that expire by `time`. */
void recent_forget(struct recent *recent, int slot, usec_t time);
