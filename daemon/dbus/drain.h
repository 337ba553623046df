/* Closing a bus discards what is unsent, and sd_bus_flush() would wait for ever on a stalled one.
 */
#pragma once

#include <systemd/sd-bus.h>

#include "host/loop.h"

/*
 * Takes over `bus`, which may be NULL, and closes it. True if that has to wait for the bus to read,
 * for half a second at most: the loop then calls `closed`.
 */
bool bus_drain(struct loop *loop, sd_bus *bus, void (*closed)(void *context), void *context);
