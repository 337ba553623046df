/* Keeps the pages' PINs out of a layout that is handed out, which says "pin": true instead. */
#pragma once

#include "layout/layout.h"

/* Both take {"pages": [...]} with anything beside it, and return a copy with a list of its own. */
json_t *pins_hide(json_t *json);
/* Each true becomes the PIN that the page of that name has in `layout`, if it has one. */
json_t *pins_fill_in(json_t *json, const struct layout *layout);
