/* A buzzer or a motor. Each has a worker of its own, so a stuck display bus cannot leave it on. */
#pragma once

#include "drivers/oled/wiring.h"
#include "host/loop.h"

struct output;

/* `what` names it in the log. It starts off. */
struct output *output_new(struct loop *loop, const struct output_wiring *wiring,
			  const char *display, const char *what);
void output_set(struct output *output, bool on);
/* Turns it off first. */
void output_free(struct output *output);
