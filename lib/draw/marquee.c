#include "draw/marquee.h"

#include <stdio.h>
#include <string.h>

#include "util/utf8.h"

#define REST MSEC(1500)
#define CELL_STEP MSEC(300)
#define PIXEL_STEP MSEC(50)

/* It rests, moves to the end, rests, and starts again. */
static int travelled(const struct marquee *marquee, struct scene *scene, int advance)
{
	usec_t step = advance == 1 ? CELL_STEP : PIXEL_STEP;
	int stride = MAX(advance / 4, 1);
	int steps = (marquee->excess + stride - 1) / stride;
	usec_t cycle = REST + (steps - 1) * step + REST;
	usec_t elapsed = (scene->now - marquee->start) % cycle;
	int taken = elapsed < REST ? 0 : (int)MIN((elapsed - REST) / step + 1, steps);

	scene_redraw_at(scene,
			scene->now - elapsed + (taken < steps ? REST + taken * step : cycle));
	return MIN(taken * stride, marquee->excess);
}

int marquee_place(struct marquee *marquee, struct scene *scene, const struct item *item,
		  struct item_text *text, int advance, int room)
{
	int excess = (int)utf8_length(text->text) * advance - room;

	/* A text that changes but keeps its length goes on, or a busy one would never be read. */
	if (excess != marquee->excess || strcmp(marquee->item, item->name) != 0) {
		snprintf(marquee->item, sizeof(marquee->item), "%s", item->name);
		marquee->excess = excess;
		marquee->start = scene->now;
	}
	if (excess <= 0)
		return align_offset(item->look.align, -excess);
	if (item->look.scroll)
		return -travelled(marquee, scene, advance);
	if (item->type->id == ITEM_NUMBER)
		snprintf(text->text, sizeof(text->text), "#####");
	return 0;
}
