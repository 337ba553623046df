/* Reads a Smart Display's "styles" and "theme", which override those of its model. */
#pragma once

#include "config/config.h"
#include "json/reader.h"

#define STYLE_KEYS "styles", "theme"

void styles_read(const struct reader *display, struct display_config *config);
void styles_free(struct display_config *config);
