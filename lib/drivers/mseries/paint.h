/* Keeps a shadow of an M-series TFT's screen, and works out the commands that update it. */
#pragma once

#include "draw/tiles.h"
#include "util/buffer.h"

struct painted_item {
	char name[MAX_NAME_LENGTH + 1]; /* empty until it is painted */
	struct rect box;
	struct tiles tiles;
};

/* Start with zeros. */
struct mseries_painter {
	bool started;
	int background; /* a picture, or 0 for the plain colour */
	struct painted_item *items;
	size_t count;
	size_t turn;	   /* how many items this round has dealt with */
	uint64_t revision; /* at the start of this round */
};

/*
 * Appends the frames for the next item that differs. Returns false, and adds nothing, at the end
 * of a round: the screen then shows everything up to `painter->revision`. A button called `pressed`
 * is lit.
 */
bool mseries_painter_next(struct mseries_painter *painter, struct scene *scene, const char *pressed,
			  struct buffer *out);
/* The uppermost item that the screen shows there, or NULL. */
const struct painted_item *mseries_painter_item_at(const struct mseries_painter *painter, int x,
						   int y);
/* Nothing is known of the screen any more. This also frees all that the painter holds. */
void mseries_painter_forget(struct mseries_painter *painter);
