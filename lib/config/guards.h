/* Reads what stands between a finger and an item or a page. These are parts of pages_read(). */
#pragma once

#include "config/pages.h"

#define GUARD_CONDITIONS "enabled", "visible"

/* Its "hidden" and "pin". */
void guards_read_page(const struct reader *reader, const struct display_config *config,
		      struct page *page);
/* Its "enabled", "visible" and "confirm", once all items and the targets of actions are known. */
void guards_read_item(const struct reader *reader, const struct draft *draft, struct item *item);
/* Fails unless the display has the slots for a question, or with `keypad` for typing. */
void guards_need_slots(const struct reader *reader, const struct display_config *config,
		       bool keypad);
