/* Touches that show only as a change of :8, which a TPDO brings or a poll finds. */
#include <string.h>

#include "smart/driver.h"

#define POLL_INTERVAL MSEC(40)
/* One slot at a time, in case a TPDO is lost. */
#define SLOW_POLL_INTERVAL MSEC(500)

static bool is_watched(const struct driver *driver, const struct slot *slot)
{
	if (slot->number >= driver->slot_count)
		return false;
	return slot->owner_touch != TOUCH_NEVER || *slot->pressed;
}

static void observe(struct driver *driver, struct slot *slot, uint16_t raw)
{
	struct touch_input *touch = &driver->touch;
	bool changed = slot->seen >= 0 && slot->seen != raw;
	bool ours = slot->written == raw && !(*slot->pressed && raw == 0);

	if (slot->seen != raw && driver->sdo.address.index == OBJECT_SLOT(slot->number, 0).index)
		touch->disturbed = true;
	slot->seen = raw;
	if (changed || ours)
		slot->written = -1;
	if (!changed || ours || !is_watched(driver, slot))
		return;
	/* If the queue is full, the newest still gets through. */
	touch->sighting_count = MIN(touch->sighting_count + 1, MAX_SIGHTINGS);
	touch->sightings[touch->sighting_count - 1] = (struct sighting){ slot, raw };
	timer_soon(&driver->wake);
}

static void report_sightings(struct driver *driver, size_t count)
{
	struct touch_input *touch = &driver->touch;

	for (size_t i = 0; i < count; i++)
		touch_report(driver, touch->sightings[i].slot, touch->sightings[i].raw);
	touch->sighting_count -= count;
	memmove(touch->sightings, touch->sightings + count,
		touch->sighting_count * sizeof(*touch->sightings));
}

static void on_confirmed(struct driver *driver, const struct sdo_result *result)
{
	if (audit_canary(driver, result))
		report_sightings(driver, driver->touch.being_confirmed);
}

/* A reboot changes :8 too, and its boot-up frame can be missed. */
bool confirm_task(struct driver *driver)
{
	struct touch_input *touch = &driver->touch;

	if (driver->canary.knowledge == ENTRY_REFUSED)
		report_sightings(driver, touch->sighting_count);
	touch->being_confirmed = touch->sighting_count;
	return touch->sighting_count > 0 && transfer_read(driver, OBJECT_HEARTBEAT, on_confirmed);
}

void poll_on_tpdo(struct driver *driver, int first_slot, const struct can_msg *msg)
{
	if (driver->phase != PHASE_READY || driver->touch.route != TOUCH_BY_PDO)
		return;
	for (int i = 0; i < msg->length / 2 && first_slot + i < BASIC_SLOTS; i++)
		observe(driver, &driver->slots[first_slot + i],
			(uint16_t)le_get(&msg->data[2 * i], 2));
}

static void on_polled(struct driver *driver, const struct sdo_result *result)
{
	/* A TPDO that came meanwhile may be newer than this reading. */
	if (result->outcome == SDO_DONE && !driver->touch.disturbed &&
	    driver->touch.route != TOUCH_PUSHED)
		observe(driver, transfer_slot(driver, result), (uint16_t)transfer_number(result));
}

static bool poll_slot(struct driver *driver, int number)
{
	driver->touch.polled_last = true;
	return transfer_read(driver, OBJECT_SLOT(number, SUB_TOUCH), on_polled);
}

static bool poll_fast(struct driver *driver, int first)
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

static bool poll_slowly(struct driver *driver)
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

bool poll_task(struct driver *driver)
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

static void on_marked(struct driver *driver, const struct sdo_result *result)
{
	struct slot *slot = transfer_slot(driver, result);

	if (result->outcome != SDO_DONE) {
		driver->touch.marks_refused = true;
	} else if (!driver->touch.disturbed) {
		slot->seen = (int32_t)transfer_number(result);
		slot->written = -1;
	}
	/* The mark may have covered a touch that no poll had found, so the glass is set as well. */
	slot->value.knowledge = ENTRY_UNKNOWN;
}

static void on_baseline(struct driver *driver, const struct sdo_result *result)
{
	struct slot *slot = transfer_slot(driver, result);

	if (slot->seen < 0)
		slot->seen = result->outcome == SDO_DONE ? (uint16_t)transfer_number(result) : 0;
}

bool poll_mark(struct driver *driver, struct slot *slot, uint16_t raw)
{
	if (slot->owner_touch == TOUCH_MOMENTARY)
		raw = 0;
	if (driver->touch.route == TOUCH_PUSHED || slot->owner_touch == TOUCH_NEVER ||
	    *slot->pressed)
		return false;
	if (driver->touch.marks_refused)
		return slot->seen < 0 &&
		       transfer_read(driver, OBJECT_SLOT(slot->number, SUB_TOUCH), on_baseline);
	if (slot->seen == raw)
		return false;
	slot->written = raw;
	return transfer_write(driver, OBJECT_SLOT(slot->number, SUB_TOUCH), 2, raw, on_marked);
}
