/* The recent samples of a layout's graphs. Start with zeros. */
#pragma once

#include "layout/layout.h"

#define GRAPH_SAMPLES 128

struct graph {
	uint16_t samples[GRAPH_SAMPLES]; /* the newest first */
	int count;
};

struct history {
	struct graph **graphs; /* by the item's index; NULL until it has a sample */
	size_t count;
};

void history_add(struct history *history, const struct item *item, uint16_t raw);
/* NULL if the item has no samples. */
const struct graph *history_find(const struct history *history, const struct item *item);
/* Graphs carry over by name. */
void history_change_layout(struct history *history, const struct layout *from,
			   const struct layout *to);
void history_release(struct history *history);
