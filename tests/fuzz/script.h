/*
 * Lines of "VERB PAYLOAD" or "VERB ITEM PAYLOAD": every command, sources' messages, and touches,
 * with pauses and absences of the broker and the display between them.
 */
#pragma once

#include "tests/fuzz/rig.h"

/* One that is refused must say why, and change nothing. */
void script_run_line(struct fuzz_rig *rig, struct input line);
