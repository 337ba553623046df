/*
 * Turns a screen's changes into signals.
 *
 * A change only sets a mark, and a signal carries the value of the moment it is sent. So a slow
 * bus costs no memory, and still gets every last value.
 */
#pragma once

#include "daemon/dbus/object.h"

struct announcer *announcer_new(struct display_object *object);
void announcer_free(struct announcer *announcer);

/* Saves the state, and sends as much of what is marked as the bus has room for. */
void announcer_flush(struct announcer *announcer);
json_int_t announcer_dropped_touches(const struct announcer *announcer);
