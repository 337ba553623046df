/*
 * Finds the item whose reading a comparison is about. Where no page has one, it adds an item to the
 * layout that only holds the reading.
 */
#pragma once

#include "config/pages.h"

/* Reads "item" or "source". NULL if there is an error, here or in the item that it names. */
const struct item *compared_item_read(const struct reader *reader, const struct draft *draft);
