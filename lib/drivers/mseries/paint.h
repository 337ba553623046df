/* Keeps a shadow of an M-series TFT's glass, and works out the commands that update it. */
#pragma once

#include "draw/tiles.h"
#include "util/buffer.h"

struct painted_item {
	char name[MAX_NAME_LENGTH + 1]; /* empty until it is painted */
	struct rect box;
	struct tiles tiles;
};

/* Start with zeros. */
struct painter {
	bool started;
	int background; /* a picture, or 0 for the plain colour */
	struct painted_item *items;
	size_t count;
	size_t turn;	   /* how many items this round has dealt with */
	uint64_t revision; /* at the start of this round */
};

/*
 * Appends the frames for the next item that differs. Returns false, and adds nothing, at the end
 * of a round: the glass then shows everything up to `painter->revision`. A button called `pressed`
 * is lit.
 */
bool painter_next(struct painter *painter, struct scene *scene, const char *pressed,
		  struct buffer *out);
/* The uppermost item that the glass shows there, or NULL. */
const struct painted_item *painter_item_at(const struct painter *painter, int x, int y);
/* Nothing is known of the glass any more. This also frees all that the painter holds. */
void painter_forget(struct painter *painter);
