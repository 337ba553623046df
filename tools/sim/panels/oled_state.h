/* What a simulated OLED module shows, for the page and for people. */
#pragma once

#include <jansson.h>

#include "tools/sim/panels/board.h"
#include "util/buffer.h"

struct oled_view {
	const struct board *board;
	int width; /* in pixels or cells, as the module is mounted */
	int height;
	int rotate;
};

/* "dots" has a string of '#' and '.' for each row. A WS0010 adds "lines" and "codes". */
void oled_view_to_json(const struct oled_view *view, json_t *out);
void oled_view_to_text(const struct oled_view *view, struct buffer *out);
