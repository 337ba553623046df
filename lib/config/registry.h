/*
 * The drivers and actions that a configuration can use. They are implemented in the layers above
 * this one, so the reader is handed them. drivers/registry.c has the tables.
 */
#pragma once

#include "config/action.h"
#include "config/driver.h"

struct registry {
	const struct driver *drivers[DRIVER_COUNT];
	const struct action *actions; /* ends with a NULL verb */
};
