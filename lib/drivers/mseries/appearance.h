/* Reads the WF57M's colours and font, which a display and each of its items can have. */
#pragma once

#include "json/reader.h"
#include "layout/look.h"

#define APPEARANCE_KEYS "color", "text_color", "background_color", "font", "font_size"

struct appearance appearance_read(const struct reader *reader, const struct appearance *defaults);
