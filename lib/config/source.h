/* Reads where an item's reading comes from, and what becomes of the item without one. */
#pragma once

#include "json/reader.h"
#include "layout/layout.h"

/* `reader` is the item's. Its type and limits must have been read. */
void source_read(const struct reader *reader, struct item *item);
/* Reads the object's "map", "scale" and "offset". */
struct mapping mapping_read(const struct reader *reader);
