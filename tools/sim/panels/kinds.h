/* The simulated panels without CAN. */
#pragma once

#include "tools/sim/panel.h"

/* NULL if the simulator cannot play that kind of panel. */
const struct sim_panel_ops *sim_wired_ops(enum panel_driver driver);
