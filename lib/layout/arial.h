/* How wide the WF57M's text comes out. The module cannot be asked, so Arial's widths are used. */
#pragma once

#include <stddef.h>

/* In pixels. `size` is pixels to the em. */
int arial_width(const char *ascii, size_t length, int size);
