/* Reads a colour. */
#pragma once

#include <stdint.h>

#include "json/reader.h"

/* As 0xRRGGBB. */
uint32_t color_read(const struct reader *reader, const char *key, uint32_t fallback);
