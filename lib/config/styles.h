/* Reads a Smart Display's "styles" and "theme", which override those of its model. */
#pragma once

#include "config/config.h"
#include "json/reader.h"

#define STYLE_KEYS "styles", "theme"

void styles_read(const struct reader *display, struct display_config *config);
void styles_free(struct display_config *config);

/* Warns at `key` of a style that is past both the data sheet's and the table's. For any model. */
void styles_check_number(const struct reader *reader, const char *key,
			 const struct display_config *config, const struct item_type *type,
			 int number);
