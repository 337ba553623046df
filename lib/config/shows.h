/* Reads how values are written: a text's "format", and what a caption "shows". */
#pragma once

#include "config/pages.h"

/* NULL if it is absent or wrong. */
const char *format_read(const struct reader *reader);
/* Reads "format" and "words", for the value of `item`. */
struct shown_value shown_read(const struct reader *reader, const struct item *item);
/* A caption can name any item, so this waits until all are known. */
void shows_read(const struct reader *reader, const struct draft *draft, struct item *item);
