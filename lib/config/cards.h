/* Reads a page's "cards", and has them laid out. These are parts of pages_read(). */
#pragma once

#include "config/pages.h"

typedef void item_visitor(const struct reader *item, void *context);

/* Calls `visit` for each card that is an item, and for each card in a row. */
void cards_visit(const struct reader *page, item_visitor *visit, void *context);
/*
 * Call it once the draft has all its items. Returns a new reference to {"pages": [...]} with plain
 * items in place of the cards, or NULL after an error.
 */
json_t *cards_expand(const struct reader *reader, const struct draft *draft);
