/* The commands, by the file that holds them. */
#pragma once

#include "tools/ctl/command.h"

extern const struct command scan_command;
extern const struct command doctor_command;
