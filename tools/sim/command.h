/* Commands, one a line: VERB [DISPLAY] [ARGUMENT...]. The name may be left out if there is one. */
#pragma once

#include "tools/sim/sim.h"

extern const char command_help[];

/* Runs a command for a panel or its link. It may move `words` about. */
bool command_run(struct sim *sim, char **words, struct error *error);
