/* Reads a condition. This is a part of pages_read(). */
#pragma once

#include "config/pages.h"

/* No fewer than the items that condition_read() adds for the conditions anywhere in `json`. */
size_t condition_count_sources(json_t *json);
/*
 * Call it once the draft has all its items. The result belongs to the layout, and is NULL if `key`
 * is absent or wrong. struct condition explains `awaits_readings`.
 */
const struct condition *condition_read(const struct reader *reader, const char *key,
				       const struct draft *draft, bool awaits_readings);
