/* The driver of the WF57M. It sends one command at a time, and waits for the answer. */
#pragma once

#include "drivers/serial.h"

#define MSERIES_TIMEOUT SECONDS(1)
/* The module does not announce a restart; only a probe that goes unanswered shows one. */
#define MSERIES_PROBE_INTERVAL MSEC(500)

extern const struct serial_protocol mseries_protocol;
