/* Touches that show only as a change of :8, which a TPDO brings or a poll finds. */
#include "drivers/smart/internal.h"

#define MAX_MARK_REFUSALS 5
#define POLL_INTERVAL MSEC(40)
/* One slot at a time, in case a TPDO is lost. */
#define SLOW_POLL_INTERVAL MSEC(500)

static bool is_watched(const struct smart *driver, const struct slot *slot)
{
	if (slot->number >= driver->slot_count)
		return false;
	return slot->owner_touch != TOUCH_NEVER || *slot->pressed;
}

static void observe(struct smart *driver, struct slot *slot, uint16_t raw)
{
	bool changed = slot->seen >= 0 && slot->seen != raw;
	bool ours = slot->written == raw && !(*slot->pressed && raw == 0);
	bool being_written = sdo_client_is_busy(&driver->sdo) && driver->transfer.writing &&
			     driver->sdo.address.index == OBJECT_SLOT(slot->number, 0).index;

	if (slot->seen != raw && driver->sdo.address.index == OBJECT_SLOT(slot->number, 0).index)
		driver->touch.disturbed = true;
	slot->seen = raw;
	/* A write that is retried sets :8 again. */
	if ((changed || ours) && !being_written)
		slot->written = -1;
	/* A write that seemed lost has arrived after all, and the model may have moved on. */
	if (changed && ours)
		paint_slot_later(driver, slot);
	if (!changed || ours || !is_watched(driver, slot))
		return;
	sighting_add(driver, slot, raw);
}

void poll_on_tpdo(struct smart *driver, int first_slot, const struct can_msg *msg)
{
	if (driver->phase != PHASE_READY || driver->touch.route != TOUCH_BY_PDO)
		return;
	for (int i = 0; i < msg->length / 2 && first_slot + i < BASIC_SLOTS; i++)
		observe(driver, &driver->slots[first_slot + i],
			(uint16_t)le_get(&msg->data[2 * i], 2));
}

static void on_polled(struct smart *driver, const struct sdo_result *result)
{
	/* A TPDO that came meanwhile may be newer than this reading. */
	if (result->outcome == SDO_DONE && !driver->touch.disturbed &&
	    driver->touch.route != TOUCH_PUSHED)
		observe(driver, transfer_slot(driver, result), (uint16_t)transfer_number(result));
}

static bool poll_slot(struct smart *driver, int number)
{
	driver->touch.polled_last = true;
	return transfer_read(driver, OBJECT_SLOT(number, SUB_TOUCH), on_polled);
}

static bool poll_fast(struct smart *driver, int first)
{
	struct touch_input *touch = &driver->touch;
	int number = MAX(touch->poll_slot, first);

	while (number < MAX_SLOTS && !is_watched(driver, &driver->slots[number]))
		number++;
	if (number == MAX_SLOTS && touch->poll_slot > 0) {
		touch->poll_slot = 0;
		touch->poll_at = driver->now + POLL_INTERVAL;
		return driver_is_due(driver, touch->poll_at);
	}
	if (number == MAX_SLOTS || !driver_is_due(driver, touch->poll_at))
		return false;
	touch->poll_slot = number + 1;
	return poll_slot(driver, number);
}

static bool poll_slowly(struct smart *driver)
{
	struct touch_input *touch = &driver->touch;

	for (int i = 1; i <= BASIC_SLOTS; i++) {
		int number = (touch->slow_poll_slot + i) % BASIC_SLOTS;

		if (!is_watched(driver, &driver->slots[number]))
			continue;
		if (!driver_is_due(driver, touch->slow_poll_at))
			return false;
		touch->slow_poll_slot = number;
		touch->slow_poll_at = driver->now + SLOW_POLL_INTERVAL;
		return poll_slot(driver, number);
	}
	return false;
}

bool poll_task(struct smart *driver)
{
	struct touch_input *touch = &driver->touch;
	const struct painter *painter = &driver->painter;

	if (touch->route == TOUCH_PUSHED)
		return false;
	/* Polls and writes take turns. */
	if (touch->polled_last && (painter->in_round || painter->pending)) {
		touch->polled_last = false;
		if (paint_task(driver))
			return true;
	}
	if (touch->route == TOUCH_POLLED)
		return poll_fast(driver, 0);
	return poll_fast(driver, BASIC_SLOTS) || poll_slowly(driver);
}

static void on_marked(struct smart *driver, const struct sdo_result *result)
{
	struct slot *slot = transfer_slot(driver, result);

	slot->mark_unsure = driver->touch.disturbed;
	if (result->outcome != SDO_DONE) {
		driver->touch.mark_refusals = sdo_abort_is_final(result->abort_code)
						      ? MAX_MARK_REFUSALS
						      : driver->touch.mark_refusals + 1;
		return;
	}
	driver->touch.mark_refusals = 0;
	if (!driver->touch.disturbed) {
		slot->seen = (int32_t)transfer_number(result);
		slot->written = -1;
	}
	/* The mark may have covered a touch that no poll had found, so the screen is set as well.
	 */
	slot->value.knowledge = ENTRY_UNKNOWN;
}

static bool send_mark(struct smart *driver, struct slot *slot, uint16_t raw)
{
	slot->written = raw;
	slot->mark_unsure = true;
	return transfer_write(driver, OBJECT_SLOT(slot->number, SUB_TOUCH), 2, raw, on_marked);
}

static void on_baseline(struct smart *driver, const struct sdo_result *result)
{
	struct slot *slot = transfer_slot(driver, result);

	if (slot->seen < 0)
		slot->seen = result->outcome == SDO_DONE ? (uint16_t)transfer_number(result) : 0;
}

static void on_peeked(struct smart *driver, const struct sdo_result *result)
{
	transfer_slot(driver, result)->peeked = true;
	on_polled(driver, result);
}

static void on_mark_checked(struct smart *driver, const struct sdo_result *result)
{
	struct slot *slot = transfer_slot(driver, result);

	slot->mark_unsure = driver->touch.disturbed;
	on_polled(driver, result);
	/* A mark that is not there by now never will be, and must not swallow a finger's value. */
	if (!slot->mark_unsure && result->outcome == SDO_DONE)
		slot->written = -1;
}

bool poll_check_mark(struct smart *driver, struct slot *slot)
{
	return slot->mark_unsure &&
	       transfer_read(driver, OBJECT_SLOT(slot->number, SUB_TOUCH), on_mark_checked);
}

bool poll_mark(struct smart *driver, struct slot *slot, uint16_t raw)
{
	if (driver->touch.route == TOUCH_PUSHED)
		return false;
	/* If :8 follows :7, the write to come would wipe out a release that no poll has found. */
	if (*slot->pressed)
		return !slot->peeked && !entry_is(&slot->value, raw) &&
		       transfer_read(driver, OBJECT_SLOT(slot->number, SUB_TOUCH), on_peeked);
	if (slot->owner_touch == TOUCH_NEVER)
		return false;
	if (slot->owner_touch == TOUCH_MOMENTARY)
		raw = 0;
	if (driver->touch.mark_refusals >= MAX_MARK_REFUSALS)
		return slot->seen < 0 &&
		       transfer_read(driver, OBJECT_SLOT(slot->number, SUB_TOUCH), on_baseline);
	if (slot->seen == raw)
		return false;
	/* A doubled reply to the last mark would pass for this one's, so a poll goes between. */
	if (driver->transfer.then == on_marked)
		return transfer_read(driver, OBJECT_SLOT(slot->number, SUB_TOUCH), on_polled);
	return send_mark(driver, slot, raw);
}

bool poll_mark_presses(struct smart *driver)
{
	if (driver->touch.route == TOUCH_PUSHED || driver->touch.mark_refusals >= MAX_MARK_REFUSALS)
		return false;
	for (struct slot *slot = driver->slots; slot < driver->slots + driver->slot_count; slot++) {
		if (*slot->pressed && slot->seen < 0)
			return send_mark(driver, slot, 1);
	}
	return false;
}
