/* Restores a screen from the state, and then keeps the state up with the screen. */
#pragma once

#include "screen/screen.h"
#include "state/state.h"

struct persist;

struct persist *persist_new(struct state *state, struct screen *screen);
/* A steady reading's age is saved only now and then. Call it before an orderly stop. */
void persist_save_ages(struct persist *persist);
void persist_free(struct persist *persist);
