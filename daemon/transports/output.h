/* A buzzer or a motor. Each has a worker of its own, so a stuck display bus cannot leave it on. */
#pragma once

#include "drivers/oled/wiring.h"
#include "host/loop.h"

struct local_output;

/* `what` names it in the log. It starts off. NULL if `wiring` is OUTPUT_NONE. */
struct local_output *local_output_new(struct loop *loop, const struct output_wiring *wiring,
				      const char *display, const char *what);
void local_output_set(struct local_output *output, bool on);
/* Turns it off, on a retired worker. */
void local_output_free(struct local_output *output);
