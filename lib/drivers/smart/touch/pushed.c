/*
 * Touches that the display writes to us. It sends each only once, so this also makes up for those
 * that are lost. A lost release would turn a tap into a long press, and so the touch object is
 * read for as long as a button is down.
 */
#include "drivers/smart/touch/internal.h"

/* It takes two reads to find a lost release, and they must not add up to a long press. */
#define PRESS_CHECK_INTERVAL MSEC(200)
/*
 * The display waits 100 ms for our answer to a touch. Touches that are made meanwhile queue up in
 * it, and are then sent with less than BACKLOG_GAP between them.
 */
#define PUSH_TIMEOUT MSEC(120)
#define BACKLOG_GAP MSEC(20)

/*
 * Some firmware may leave the touch object at 0 throughout, so a 0 counts only once we have read
 * the press there. Then it takes two, because the release itself may arrive just after the first.
 */
static void on_press_checked(struct smart *smart, const struct transfer_result *result)
{
	struct touch_slot *input = touch_slot_of(smart, result);

	if (result->outcome != TRANSFER_DONE || !*input->pressed)
		return;
	if (transfer_number(result) != 0) {
		input->press_check = PRESS_READ_DOWN;
	} else if (input->press_check == PRESS_READ_DOWN) {
		input->press_check = PRESS_READ_UP;
	} else if (input->press_check == PRESS_READ_UP) {
		input->press_check = PRESS_UNREAD;
		pending_add(smart->touch, input, 0);
	}
}

bool pushed_check_presses(struct touch *touch)
{
	for (uint64_t rest = touch->presses; rest; rest &= rest - 1) {
		struct touch_slot *input = &touch->slots[__builtin_ctzll(rest)];

		if (!*input->pressed || touch->route != ROUTE_PUSHED) {
			touch->presses &= ~SLOT_BIT(input->slot->number);
		} else if (!touch_button_has_left(input) &&
			   smart_is_due(touch->smart, input->press_check_at)) {
			input->press_check_at = touch->smart->now + PRESS_CHECK_INTERVAL;
			return touch_read(touch, input, on_press_checked);
		}
	}
	return false;
}

/*
 * A touch that we do not report may still have moved the item, so its value is written again. On a
 * button that is down it was the release, which the next reads of the touch object will find.
 */
static void on_touch_lost(struct touch *touch, struct touch_slot *input)
{
	if (*input->pressed && !touch_button_has_left(input)) {
		input->press_check = MAX(input->press_check, PRESS_READ_DOWN);
		return;
	}
	paint_slot_again(touch->smart, input->slot);
	smart_run_soon(touch->smart);
}

void touch_on_push_aborted(struct touch *touch, const struct slot *slot)
{
	usec_t now = timers_now(touch->smart->timers);

	/* If the page changed during the wait, the queued touches were made on the old page. */
	if (now < touch->owner_changed_at + PUSH_TIMEOUT)
		touch->backlog_until = now + BACKLOG_GAP;
	on_touch_lost(touch, &touch->slots[slot->number]);
}

void touch_on_pushed(struct touch *touch, const struct slot *slot, uint16_t raw)
{
	struct touch_slot *input = &touch->slots[slot->number];
	usec_t now = timers_now(touch->smart->timers);
	bool from_old_page = now < touch->backlog_until;
	bool is_release = raw == 0 && *input->pressed;

	if (from_old_page)
		touch->backlog_until = now + BACKLOG_GAP;
	if (from_old_page && !is_release)
		on_touch_lost(touch, input);
	else
		pending_add_or_report(touch, input, raw);
}
