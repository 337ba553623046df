/* An overlay with buttons, which asks something of whoever is at the panel. For this folder only.
 */
#pragma once

#include "screen/internal.h"
#include "screen/overlay.h"

/* Embed it at the start of what was allocated, which is freed when the dialog closes. */
struct dialog {
	const struct item *item; /* that it is about, or NULL */
	void (*pressed)(struct dialog *dialog, const char *word);
	void (*ticked)(struct dialog *dialog); /* for one that starts `tick` */
	/* dialog_open() sets the rest. */
	struct screen *screen;
	struct overlay *overlay;
	unsigned int serial;
	struct timer tick;
	struct timer expiry;
};

/* Rows of buttons at the foot of the screen. An empty word leaves a place free. */
struct dialog_keys {
	const char *const *words;
	int columns;
	bool are_small;
};

/* Replaces any other. Call dialog_show() next. */
void dialog_open(struct screen *screen, struct dialog *dialog);
/* What the keys leave of the screen for `texts` texts; empty if they do not fit. */
struct rect dialog_room_above(const struct screen *screen, const struct dialog_keys *keys,
			      int texts);
struct rect dialog_first_key(const struct screen *screen, const struct dialog_keys *keys);
/* Takes over `overlay`, which has the texts, and adds the keys. It can be called again. */
void dialog_show(struct dialog *dialog, struct overlay *overlay, const struct dialog_keys *keys);
