/*
 * Buttons that are down. Configure mode takes a button away under the finger, and then the firmware
 * may send its release late or never. So we release it ourselves, and ignore a late release.
 */
#include <string.h>

#include "drivers/smart/touch/internal.h"

/* A press is first read back this soon, while the finger is still down. */
#define FIRST_PRESS_CHECK MSEC(30)
/*
 * A late release looks just like a touch that sets the slot's new item to 0. It is taken for a
 * release for this long after the new page has appeared.
 */
#define LATE_RELEASE_WINDOW MSEC(1500)

void press_begin(struct touch *touch, struct touch_slot *input)
{
	memcpy(input->pressed, input->owner, sizeof(input->pressed));
	input->press_check_at = timers_now(touch->smart->timers) + FIRST_PRESS_CHECK;
	input->press_check = touch->route == ROUTE_PUSHED ? PRESS_UNREAD : PRESS_READ_DOWN;
	touch->presses |= SLOT_BIT(input->slot->number);
}

void press_end(struct touch *touch, struct touch_slot *input, bool lifted)
{
	char name[sizeof(input->pressed)];

	memcpy(name, input->pressed, sizeof(name));
	input->pressed[0] = '\0';
	touch->presses &= ~SLOT_BIT(input->slot->number);

	/* A new layout may have given the name to an item that would take the 0 as its value. */
	const struct item *item = layout_find_item(screen_layout(touch->smart->screen), name);

	if (!lifted)
		screen_report_press_cut(touch->smart->screen, name);
	else if (item && item->type->touch == TOUCH_MOMENTARY)
		screen_report_touch(touch->smart->screen, name, 0);
}

void touch_release_buttons(struct touch *touch)
{
	while (touch->presses) {
		struct touch_slot *input = &touch->slots[__builtin_ctzll(touch->presses)];

		input->late_release_until = USEC_NEVER;
		paint_start_over(touch->smart);
		press_end(touch, input, false);
	}
}

static void on_button_read(struct smart *smart, const struct transfer_result *result)
{
	struct touch_slot *input = touch_slot_of(smart, result);

	smart->touch->unknown_presses &= ~SLOT_BIT(input->slot->number);
	if (result->outcome == TRANSFER_DONE && transfer_number(result) != 0)
		input->late_release_until = USEC_NEVER;
}

/* It matters only where a button gives way to an item that would take its release as a value. */
bool touch_find_held_buttons(struct touch *touch)
{
	for (; touch->unknown_presses; touch->unknown_presses &= touch->unknown_presses - 1) {
		const struct touch_slot *input =
			&touch->slots[__builtin_ctzll(touch->unknown_presses)];
		const struct item *item = input->slot->item;
		struct shadow *type = &input->slot->geometry[GEOMETRY_TYPE];

		if (!item || item->type->touch == TOUCH_NEVER ||
		    item->type->touch == TOUCH_MOMENTARY)
			continue;
		if (shadow_read(touch->smart, type))
			return true;
		if (shadow_is(type, WIDGET_BUTTON))
			return touch_read(touch, input, on_button_read);
	}
	return false;
}

void press_before_page_hides(struct touch *touch, struct touch_slot *input)
{
	if (input->late_release_until >= timers_now(touch->smart->timers))
		input->late_release_until = USEC_NEVER;
}

void press_on_page_shown(struct touch *touch, struct touch_slot *input)
{
	if (input->late_release_until == USEC_NEVER)
		input->late_release_until = timers_now(touch->smart->timers) + LATE_RELEASE_WINDOW;
}

/* What a poll finds may have happened at any time since the poll before. */
void press_on_polled(struct touch *touch, struct touch_slot *input)
{
	usec_t now = timers_now(touch->smart->timers);

	if (input->polled_at < input->late_release_until)
		input->late_release_until = MAX(input->late_release_until, now);
	input->polled_at = now;
}

bool press_take_late_release(struct touch *touch, struct touch_slot *input, uint16_t raw)
{
	usec_t until = input->late_release_until;

	input->late_release_until = 0;
	if (raw != 0 || !until)
		return false;
	/* However late it is, a 0 that changes nothing is more likely the release. */
	return timers_now(touch->smart->timers) <= until || shadow_is(&input->slot->value, 0);
}
