/* The live page: its files, GET /state and POST /command. */
#pragma once

#include "tools/sim/sim.h"

struct web;

/* `where` is [ADDRESS:]PORT. */
struct web *web_new(struct sim *sim, const char *where, struct error *error);
void web_free(struct web *web);
const char *web_url(const struct web *web);
