/* The action that turns the page. A finger needs the PIN of a page that has one. */
#pragma once

#include "screen/screen.h"

bool pin_turn_page(struct screen *screen, json_t *input, struct error *error);
