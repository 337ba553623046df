/* Lays out a line of fixed-width text, and scrolls one that is too long. */
#pragma once

#include "draw/scene.h"

/* Remembers when an item's text began to move. Start with zeros. */
struct marquee {
	char item[MAX_NAME_LENGTH + 1];
	int excess;
	usec_t start;
};

/*
 * Returns where `text` starts within `room`, which is before it while it scrolls. `advance` is the
 * width of a character. A figure that can neither fit nor scroll is replaced by hashes.
 */
int marquee_place(struct marquee *marquee, struct scene *scene, const struct item *item,
		  struct item_text *text, int advance, int room);
