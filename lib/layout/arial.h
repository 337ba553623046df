/* How wide a text comes out. No panel can be asked, so Arial's widths are used. */
#pragma once

#include <stddef.h>

/* In pixels. `size` is pixels to the em. */
int arial_width(const char *ascii, size_t length, int size);
