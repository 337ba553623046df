/* Numbers that come with their unit, such as "42 F". */
#pragma once

#include "util/words.h"

/*
 * Like word_to_number(), but `unit`, which may be NULL, can follow the number. A degree sign is
 * optional. Letter case counts: mW is not MW.
 */
enum number_parse unit_read_number(const char *unit, const json_t *input, double *number);
