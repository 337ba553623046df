/* Warns of items that overlap, run off the screen, or say more than there is room for. */
#pragma once

#include "config/config.h"
#include "json/reader.h"

/* `reader` is the page's, and its "items" are those of `page`. */
void placement_check(const struct reader *reader, const struct display_config *config,
		     const struct page *page);
