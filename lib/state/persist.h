/* Restores a screen from the state, and then keeps the state up with the screen. */
#pragma once

#include "screen/screen.h"
#include "state/state.h"

struct keeper;

struct keeper *keeper_new(struct state *state, struct screen *screen);
void keeper_free(struct keeper *keeper);
