/* What a simulated M-series TFT shows, for the page and for people. */
#pragma once

#include <jansson.h>

#include "tools/sim/panels/tft.h"
#include "util/buffer.h"

/* Adds "backlight", "pwm", "texts", and "areas": [x, y, width, height, pixel] for all the screen.
 */
void tft_to_json(const struct tft *tft, json_t *out);
void tft_to_text(const struct tft *tft, struct buffer *out);
