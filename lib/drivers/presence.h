/* Tells the screen and the log whether a panel is there, without repeating itself. */
#pragma once

#include "screen/panel.h"

struct presence {
	struct screen *screen;
	const char *device;
	bool online;
	uint64_t shown;
	char *problem; /* the last that was logged, or NULL */
};

void presence_shown(struct presence *presence, uint64_t revision);
void presence_lost(struct presence *presence, const char *problem);
/* Adds "device", and "problem" while there is one. */
void presence_describe(const struct presence *presence, json_t *details);
void presence_release(struct presence *presence);
