/* The two ways in which a driver without CAN is given its I/O. */
#pragma once

#include "daemon/transports/transports.h"

struct panel *uart_host_open(struct loop *loop, struct screen *screen);
struct panel *oled_host_open(struct loop *loop, struct screen *screen);
