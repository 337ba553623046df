/* Reads one entry of "displays". */
#pragma once

#include "config/config.h"
#include "json/reader.h"

/* Never NULL, but incomplete after an error. */
struct display_config *display_config_read(const struct registry *registry,
					   const struct reader *displays, const char *name);
