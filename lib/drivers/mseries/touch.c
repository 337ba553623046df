#include "drivers/mseries/touch.h"

#include <stdio.h>
#include <string.h>

/* Coordinates further than this from the last are another finger's. */
#define FINGER_REACH 40

static const struct item *find(const struct toucher *toucher, const char *name)
{
	return layout_find_item(screen_layout(toucher->screen), name);
}

static void release(struct toucher *toucher, char name[MAX_NAME_LENGTH + 1])
{
	const struct item *item = find(toucher, name);

	if (item && item->type->touch == TOUCH_MOMENTARY)
		screen_report_touch(toucher->screen, name, 0);
	name[0] = '\0';
}

static void lift(void *context)
{
	struct toucher *toucher = context;

	timer_stop(&toucher->lifted);
	toucher->dragged[0] = '\0';
	release(toucher, toucher->pressed);
	toucher->changed(toucher->context);
}

/* Presses a button and notes it in `held`, flips a toggle, or else only wakes the screen. */
static void push(struct toucher *toucher, const struct item *item, char held[MAX_NAME_LENGTH + 1])
{
	enum item_touch touch = item ? item->type->touch : TOUCH_NEVER;

	if (touch == TOUCH_MOMENTARY) {
		snprintf(held, MAX_NAME_LENGTH + 1, "%s", item->name);
		screen_report_touch(toucher->screen, item->name, 1);
	} else if (touch == TOUCH_LATCHING) {
		screen_report_touch(toucher->screen, item->name,
				    !screen_raw(toucher->screen, item));
	} else {
		screen_report_touch(toucher->screen, NULL, 0);
	}
}

static void drag(struct toucher *toucher, int x)
{
	const struct item *item = find(toucher, toucher->dragged);

	if (item && item->type->touch == TOUCH_DRAGGED)
		screen_report_touch(
			toucher->screen, item->name,
			item_raw_at(item, x - toucher->travel.x, toucher->travel.width));
}

static void land(struct toucher *toucher, const struct painted_item *painted, int x)
{
	const struct item *item = painted ? find(toucher, painted->name) : NULL;
	bool dark = screen_view(toucher->screen).backlight == 0;

	/* A finger on a slider's label must not throw it to its lowest value. */
	if (item && item->type->touch == TOUCH_DRAGGED && !dark &&
	    x >= painted->tiles.travel.x - FINGER_REACH / 2) {
		snprintf(toucher->dragged, sizeof(toucher->dragged), "%s", item->name);
		toucher->travel = painted->tiles.travel;
		drag(toucher, x);
		return;
	}
	push(toucher, item, toucher->pressed);
	toucher->changed(toucher->context);
}

static bool is_same_finger(const struct toucher *toucher, int x, int y)
{
	return timer_is_running(&toucher->lifted) && abs(y - toucher->y) <= FINGER_REACH &&
	       (toucher->dragged[0] || abs(x - toucher->x) <= FINGER_REACH);
}

void toucher_touch(struct toucher *toucher, const struct painted_item *item, int x, int y)
{
	if (is_same_finger(toucher, x, y)) {
		drag(toucher, x);
	} else {
		lift(toucher);
		land(toucher, item, x);
	}
	toucher->x = x;
	toucher->y = y;
	timer_start(&toucher->lifted, FINGER_GONE_AFTER);
}

/* The current page's item comes first. One that is not drawn serves on every page. */
static const struct item *find_switch(const struct toucher *toucher, int number)
{
	const struct layout *layout = screen_layout(toucher->screen);
	const struct item *found = NULL;

	for (size_t i = 0; i < layout->item_count; i++) {
		const struct item *item = &layout->items[i];

		if (item->look.switch_number != number)
			continue;
		if (item->page == screen_page(toucher->screen))
			return item;
		if (item->look.hidden && !found)
			found = item;
	}
	return found;
}

void toucher_press_switch(struct toucher *toucher, int number)
{
	char *held = toucher->switched[number - 1];

	release(toucher, held);
	push(toucher, find_switch(toucher, number), held);
}

void toucher_release_switches(struct toucher *toucher)
{
	for (int i = 0; i < SWITCH_COUNT; i++)
		release(toucher, toucher->switched[i]);
}

void toucher_init(struct toucher *toucher, struct screen *screen, struct timers *timers,
		  void (*changed)(void *context), void *context)
{
	*toucher = (struct toucher){ .screen = screen, .changed = changed, .context = context };
	timer_init(&toucher->lifted, timers, lift, toucher);
}

void toucher_reset(struct toucher *toucher)
{
	timer_stop(&toucher->lifted);
	toucher->pressed[0] = '\0';
	toucher->dragged[0] = '\0';
	memset(toucher->switched, 0, sizeof(toucher->switched));
}
