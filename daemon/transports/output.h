/* A buzzer or a motor. Each has a worker of its own, so a stuck display bus cannot leave it on. */
#pragma once

#include "config/wiring.h"
#include "host/loop.h"

struct wired_output;

/* `what` names it in the log. It starts off. */
struct wired_output *wired_output_new(struct loop *loop, const struct output_wiring *wiring,
				      const char *display, const char *what);
void wired_output_set(struct wired_output *output, bool on);
/* Turns it off first. */
void wired_output_free(struct wired_output *output);
