/* Restores a screen from the state, and then keeps the state up with the screen. */
#pragma once

#include "screen/screen.h"
#include "state/state.h"

struct persist;

struct persist *persist_new(struct state *state, struct screen *screen);
void persist_free(struct persist *persist);
