/* Reads the "range" of an item or a style. */
#pragma once

#include "json/reader.h"

/* Leaves both as they are if the key is absent or wrong. */
void range_read(const struct reader *reader, int *low, int *high);
