/* Reads a display's "notify": where the lines of a notification go. */
#pragma once

#include "config/config.h"
#include "json/reader.h"

/* What the pages that the daemon lays out leave free at each edge of the screen. */
static inline int display_margin(const struct display_config *config)
{
	return MIN(config->width, config->height) / 16;
}

/* Call it once the size, the styles and the theme have been read. */
void notification_layout_read(const struct reader *display, struct display_config *config);
/* The same in the largest font up to that height, unless the user has chosen how it looks. */
struct notification_layout notification_layout_enlarged(const struct display_config *config,
							int most_height);
