/* A caption: a label and the values that go with it, written in one text of a given width. */
#pragma once

#include "layout/geometry.h"
#include "util/buffer.h"

/* Between two values, and between a title and its page number. */
#define VALUE_GAP "  "
/* Three stops, because a display's font may lack the one character. */
#define ELLIPSIS "..."

/* True if `text` fits in the font of `item` even where its width was estimated somewhat too low. */
bool caption_fits(const struct canvas *canvas, const struct item *item, const char *text);
/*
 * Fits both into the item's width, where either may be empty. The label is shortened first, and
 * then left out. A value that is still too long scrolls if it can, or else ends in dots.
 */
struct value caption_compose(const struct canvas *canvas, const struct item *item,
			     const char *label, const char *separator, const char *values);
/* Adds a known value as people read it: in words, or rounded and with its unit. */
void caption_add_value(const struct shown_value *shown, const struct value *value,
		       struct buffer *out);
