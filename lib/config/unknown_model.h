/*
 * Stands in for a display's model when that is missing or wrong. It allows what any model does,
 * so that the errors which do not depend on the model are still found.
 */
#pragma once

#include "config/registry.h"

#define MAX_DRIVER_KEYS 64 /* of all drivers together */

struct unknown_model {
	struct panel_model model;
	struct driver driver;
	const char *display_keys[MAX_DRIVER_KEYS + 1];
	const char *item_keys[MAX_DRIVER_KEYS + 1];
};

void unknown_model_init(struct unknown_model *unknown, const struct registry *registry);

static inline bool model_is_unknown(const struct panel_model *model)
{
	return model->driver == DRIVER_COUNT;
}
