/*
 * Shows a display's backgrounds and styles in place of its page. Nothing of it is saved, and the
 * layout goes on taking values underneath. It ends by itself if the display goes offline.
 */
#pragma once

#include "screen/gallery_plan.h"
#include "screen/screen.h"

/* It also ends after this long on one page, so that a forgotten one does not hide the layout. */
#define GALLERY_MINUTES 10

/* Replaces any gallery there is, and shows the first page. */
bool screen_start_gallery(struct screen *screen, const struct gallery_request *request,
			  struct error *error);
/* NULL while there is no gallery. */
const struct gallery_plan *screen_gallery(const struct screen *screen);
/* There must be a gallery. */
bool screen_turn_gallery(struct screen *screen, size_t page, struct error *error);
void screen_end_gallery(struct screen *screen);
