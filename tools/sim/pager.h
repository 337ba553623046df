/*
 * Turns the daemon's pages. The wire says nothing of them, so the daemon is asked, on the session
 * bus. A display of the daemon's that is not wired to this simulator is left alone.
 */
#pragma once

#include "tools/sim/sim.h"

struct pager *pager_new(struct sim *sim);

/* These three take a NULL `pager`, for a simulator that was not told of the session bus. */
void pager_free(struct pager *pager);
/* A new object: "names" and "current", or else the "problem" that hides them. */
json_t *pager_to_json(const struct pager *pager, const struct sim_panel *panel);
/* Succeeds once the request is on its way. */
bool pager_turn(struct pager *pager, const struct sim_panel *panel, const char *page,
		struct error *error);
