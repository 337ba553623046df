/* The two ways in which a driver without CAN is given its I/O. */
#pragma once

#include "daemon/transports/transports.h"

struct panel *uart_open(struct loop *loop, struct screen *screen);
struct panel *local_bus_open(struct loop *loop, struct screen *screen);
