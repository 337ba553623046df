/* The panels that are wired to the host without CAN. */
#pragma once

#include "host/loop.h"
#include "screen/panel.h"

/* Never fails: a device that is absent is waited for. */
struct panel *wired_panel_open(struct loop *loop, struct screen *screen);
