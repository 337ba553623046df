/* The settings of a WF57M. */
#pragma once

#include "config/driver.h"

struct mseries_settings {
	struct appearance appearance;
	bool fill_with_lines;
	int refresh; /* seconds between complete rewrites; 0 for never */
};

extern const struct driver mseries_driver;

static inline const struct mseries_settings *mseries_settings(const struct display_config *config)
{
	return config->settings;
}
