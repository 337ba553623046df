/* Reads a display's "notify": where the lines of a notification go. */
#pragma once

#include "config/config.h"
#include "json/reader.h"

void notification_layout_read(const struct reader *display, struct display_config *config);
