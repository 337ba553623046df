/*
 * Turns a screen's changes into signals.
 *
 * A change only sets a mark, and a signal carries the value of the moment it is sent. So a slow
 * bus costs no memory, and still gets every last value.
 */
#pragma once

#include "daemon/dbus/object.h"

struct signals *signals_new(struct display_object *object);
void signals_free(struct signals *signals);

/* Saves the state, and sends as much of what is marked as the bus has room for. */
void signals_flush(struct signals *signals);
json_int_t signals_dropped_touches(const struct signals *signals);
