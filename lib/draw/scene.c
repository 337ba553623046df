#include "draw/scene.h"

#include <stdio.h>

#include "layout/geometry.h"

#define FULL_SCALE 100

struct scene scene_now(const struct screen *screen, struct timers *timers)
{
	const struct display_config *config = screen_config(screen);

	return (struct scene){
		.screen = screen,
		.view = screen_view(screen),
		.bounds = { 0, 0, config->width, config->height },
		.timers = timers,
		.now = timers_now(timers),
		.redraw_at = USEC_NEVER,
	};
}

void scene_redraw_at(struct scene *scene, usec_t time)
{
	scene->redraw_at = MIN(scene->redraw_at, time);
}

struct rect scene_box(const struct scene *scene, const struct item *item, int gap)
{
	struct rect box = { item->x, item->y, item->look.width, item->look.height };

	if (item->look.hidden || !screen_is_drawn(scene->screen, item))
		return (struct rect){ 0 };
	if (box.width == 0)
		box.width = item_drawn_width(item, scene->bounds.width) - gap;
	return rect_intersect(box, scene->bounds);
}

static void print_clock(struct scene *scene, int style, struct item_text *out)
{
	struct tm now;

	timers_local_time(scene->timers, &now);
	/* Looking often is what follows a step of the time, and the turn of a second. */
	scene_redraw_at(scene, scene->now + (style == CLOCK_SECONDS ? MSEC(200) : SECONDS(1)));
	if (style == CLOCK_SECONDS)
		strftime(out->text, sizeof(out->text), "%H:%M:%S", &now);
	else if (style == CLOCK_DATE)
		strftime(out->text, sizeof(out->text), "%Y-%m-%d", &now);
	else if (style == CLOCK_TWELVE_HOURS)
		snprintf(out->text, sizeof(out->text), "%d:%02d %s", (now.tm_hour + 11) % 12 + 1,
			 now.tm_min, now.tm_hour < 12 ? "AM" : "PM");
	else
		strftime(out->text, sizeof(out->text), "%H:%M", &now);
}

struct item_text scene_text(struct scene *scene, const struct item *item)
{
	struct item_text out = { "" };

	if (item->type->id == ITEM_CLOCK)
		print_clock(scene, item->style, &out);
	else if (item->type->id == ITEM_NUMBER)
		snprintf(out.text, sizeof(out.text), "%u%s%.*s", screen_raw(scene->screen, item),
			 item->unit ? " " : "", MAX_TEXT_BYTES, item->unit ? item->unit : "");
	else
		snprintf(out.text, sizeof(out.text), "%s", screen_value(scene->screen, item)->text);
	return out;
}

/* A `range` within 0..100 uses part of a bar, and a wider one gives it finer steps. */
static int full_scale(const struct item *item)
{
	return MAX(MAX(item->raw_min, item->raw_max), FULL_SCALE);
}

int item_fill(const struct item *item, int raw, int length)
{
	return (raw * MAX(length, 0) + full_scale(item) / 2) / full_scale(item);
}

uint16_t item_raw_at(const struct item *item, int position, int length)
{
	int low = MIN(item->raw_min, item->raw_max);
	int high = MAX(item->raw_min, item->raw_max);

	length = MAX(length, 1);
	position = CLAMP(position, 0, length);

	int raw = (position * full_scale(item) + length / 2) / length;

	return (uint16_t)CLAMP(raw, low, high);
}

int align_offset(enum alignment align, int spare)
{
	if (align == ALIGN_LEFT || spare <= 0)
		return 0;
	return align == ALIGN_CENTER ? spare / 2 : spare;
}

int label_room(int wanted, int width)
{
	return MIN(wanted, width - MAX(width / 5, 1));
}
