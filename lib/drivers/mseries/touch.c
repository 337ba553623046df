#include "drivers/mseries/touch.h"

#include <stdio.h>
#include <string.h>

/* Coordinates further than this from the last are another finger's. */
#define FINGER_REACH 40

static const struct item *find(const struct mseries_touch *input, const char *name)
{
	return screen_find_touched(input->screen, name);
}

static void release(struct mseries_touch *input, char name[MAX_NAME_LENGTH + 1])
{
	const struct item *item = find(input, name);

	if (item && item->type->touch == TOUCH_MOMENTARY)
		screen_report_touch(input->screen, name, 0);
	name[0] = '\0';
}

static void lift(void *context)
{
	struct mseries_touch *input = context;

	timer_stop(&input->lifted);
	input->dragged[0] = '\0';
	release(input, input->pressed);
	input->changed(input->context);
}

/* Presses a button and notes it in `held`, flips a toggle, or else only wakes the screen. */
static void push(struct mseries_touch *input, const struct item *item,
		 char held[MAX_NAME_LENGTH + 1])
{
	enum item_touch touch = item ? item->type->touch : TOUCH_NEVER;

	if (touch == TOUCH_MOMENTARY) {
		snprintf(held, MAX_NAME_LENGTH + 1, "%s", item->name);
		screen_report_touch(input->screen, item->name, 1);
	} else if (touch == TOUCH_LATCHING) {
		screen_report_touch(input->screen, item->name, !screen_raw(input->screen, item));
	} else {
		screen_report_touch(input->screen, NULL, 0);
	}
}

static void drag(struct mseries_touch *input, int x)
{
	const struct item *item = find(input, input->dragged);

	if (item && item->type->touch == TOUCH_DRAGGED)
		screen_report_touch(input->screen, item->name,
				    item_raw_at(item, x - input->travel.x, input->travel.width));
}

static void land(struct mseries_touch *input, const struct painted_item *painted, int x)
{
	const struct item *item = painted ? find(input, painted->name) : NULL;
	bool dark = screen_view(input->screen).backlight == 0;

	/* A finger on a slider's label must not throw it to its lowest value. */
	if (item && item->type->touch == TOUCH_DRAGGED && !dark &&
	    x >= painted->tiles.travel.x - FINGER_REACH / 2) {
		snprintf(input->dragged, sizeof(input->dragged), "%s", item->name);
		input->travel = painted->tiles.travel;
		drag(input, x);
		return;
	}
	push(input, item, input->pressed);
	input->changed(input->context);
}

static bool is_same_finger(const struct mseries_touch *input, int x, int y)
{
	return timer_is_running(&input->lifted) && abs(y - input->y) <= FINGER_REACH &&
	       (input->dragged[0] || abs(x - input->x) <= FINGER_REACH);
}

void mseries_touch_follow(struct mseries_touch *input, int x, int y)
{
	input->x = x;
	input->y = y;
	timer_start(&input->lifted, FINGER_GONE_AFTER);
}

void mseries_touch_at(struct mseries_touch *input, const struct painted_item *item, int x, int y)
{
	if (is_same_finger(input, x, y)) {
		drag(input, x);
	} else {
		lift(input);
		land(input, item, x);
	}
	mseries_touch_follow(input, x, y);
}

void mseries_touch_forget(struct mseries_touch *input, const char *name)
{
	if (strcmp(input->pressed, name) == 0)
		input->pressed[0] = '\0';
	for (int i = 0; i < SWITCH_COUNT; i++) {
		if (strcmp(input->switched[i], name) == 0)
			input->switched[i][0] = '\0';
	}
}

/* The current page's item comes first. One that is not drawn serves on every page. */
static const struct item *find_switch(const struct mseries_touch *input, int number)
{
	const struct layout *layout = screen_layout(input->screen);
	const struct item *found = NULL;

	for (size_t i = 0; i < layout->item_count; i++) {
		const struct item *item = &layout->items[i];

		if (item->look.switch_number != number)
			continue;
		if (item->page == screen_page(input->screen))
			return item;
		if (item->look.hidden && !found)
			found = item;
	}
	return found;
}

void mseries_touch_press_switch(struct mseries_touch *input, int number)
{
	char *held = input->switched[number - 1];

	release(input, held);
	push(input, find_switch(input, number), held);
}

void mseries_touch_release_switches(struct mseries_touch *input)
{
	for (int i = 0; i < SWITCH_COUNT; i++)
		release(input, input->switched[i]);
}

void mseries_touch_init(struct mseries_touch *input, struct screen *screen, struct timers *timers,
			void (*changed)(void *context), void *context)
{
	*input = (struct mseries_touch){ .screen = screen, .changed = changed, .context = context };
	timer_init(&input->lifted, timers, lift, input);
}

void mseries_touch_reset(struct mseries_touch *input)
{
	timer_stop(&input->lifted);
	input->pressed[0] = '\0';
	input->dragged[0] = '\0';
	memset(input->switched, 0, sizeof(input->switched));
}
