/* Translates between an item's values and a device's: a table of words, else a linear scale. */
#pragma once

#include "layout/value.h"

struct mapping {
	json_t *map; /* or NULL */
	double scale;
	double offset;
};

bool mapping_scales(const struct mapping *mapping);
/* What `map` has for one of an item's values, borrowed, or NULL. ON may be written as true or 1. */
json_t *map_look_up_value(json_t *map, const struct value *value);
/* What the map has for `input`, borrowed, or NULL. */
json_t *mapping_look_up(const struct mapping *mapping, const json_t *input);
/* A new reference: the scaled number, or null if it overflows. */
json_t *mapping_scale(const struct mapping *mapping, double number);
