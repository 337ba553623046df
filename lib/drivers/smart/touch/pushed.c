/*
 * A pushed release is sent only once. If it is lost, the button would stay down and make a long
 * press, so :8 is read while a button is down.
 */
#include "drivers/smart/internal.h"

/* Two of these after the lift are still short of a long press. */
#define CHECK_INTERVAL MSEC(200)

/*
 * A 0 means nothing until :8 has been seen to hold the press. It takes two, since the first may
 * have overtaken the release itself.
 */
static void on_read(struct smart *driver, const struct sdo_result *result)
{
	struct slot *slot = transfer_slot(driver, result);

	if (result->outcome != SDO_DONE || !*slot->pressed)
		return;
	if (transfer_number(result) != 0) {
		slot->press_reading = PRESS_READ_DOWN;
	} else if (slot->press_reading == PRESS_READ_DOWN) {
		slot->press_reading = PRESS_READ_UP;
	} else if (slot->press_reading == PRESS_READ_UP) {
		slot->press_reading = PRESS_UNREAD;
		sighting_add(driver, slot, 0);
	}
}

bool press_task(struct smart *driver)
{
	struct touch_input *touch = &driver->touch;

	for (uint64_t rest = touch->presses; rest; rest &= rest - 1) {
		struct slot *slot = &driver->slots[__builtin_ctzll(rest)];

		if (!*slot->pressed || touch->route != TOUCH_PUSHED) {
			touch->presses &= ~SLOT_BIT(slot->number);
		} else if (!touch_press_has_left(slot) &&
			   driver_is_due(driver, slot->press_check_at)) {
			slot->press_check_at = driver->now + CHECK_INTERVAL;
			return transfer_read(driver, OBJECT_SLOT(slot->number, SUB_TOUCH), on_read);
		}
	}
	return false;
}
