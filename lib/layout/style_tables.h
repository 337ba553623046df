/* Each Smart Display's styles, for the table of models. */
#pragma once

#include "layout/style.h"

extern const struct style_table styles_oled_3_55;
extern const struct style_table styles_tft_3_5;
extern const struct style_table styles_tft_4_3;
extern const struct style_table styles_tft_5;
extern const struct style_table styles_tft_7;
extern const struct style_table styles_tft_10_1;
