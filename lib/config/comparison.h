/* Reads the part of a condition that compares a reading. For condition.c. */
#pragma once

#include "config/pages.h"

#define COMPARISON_KEYS "item", "source", "is", "above", "below", "hysteresis"

/* Leaves `part->item` NULL if there is an error, here or in the item that it names. */
void comparison_read(const struct reader *reader, const struct draft *draft,
		     struct condition_part *part);
