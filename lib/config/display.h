/* Reads one entry of "displays". */
#pragma once

#include "config/config.h"
#include "json/reader.h"

/*
 * After an error the result is incomplete, and only good for checking its link against the other
 * displays'. It is NULL if not even that can be done.
 */
struct display_config *display_config_read(const struct registry *registry,
					   const struct reader *displays, const char *name);
