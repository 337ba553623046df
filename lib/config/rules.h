/*
 * Reads "rules" and "alarms". These are parts of pages_read(), and `reader` is the object with the
 * pages. Those of the configuration file are read into every layout of the display.
 */
#pragma once

#include "config/pages.h"

#define RULE_LISTS "rules", "alarms"

/* No fewer than the items that their conditions will add to the layout. */
size_t rules_count_sources(const struct reader *reader, const struct display_config *config);
/* Marks the items that the rules' actions work like a finger. */
void rules_find_targets(const struct reader *reader, const struct draft *draft);
void rules_read(const struct reader *reader, const struct draft *draft);
