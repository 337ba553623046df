/* Runs the commands from the command line, and then those from standard input. */
#pragma once

#include "tools/sim/sim.h"

struct console;

struct console *console_new(struct sim *sim, const char *first_lines);
void console_free(struct console *console);
