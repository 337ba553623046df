/* Plays the displays of a smartdisplayd configuration, and follows its saves. */
#pragma once

#include "tools/sim/arguments.h"
#include "tools/sim/sim.h"

struct player;

/* Writes config.json, which leads a daemon to these displays, into the simulator's directory. */
struct player *player_new(struct sim *sim, const struct arguments *arguments, struct error *error);
void player_free(struct player *player);
