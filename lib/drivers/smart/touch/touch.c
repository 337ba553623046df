/* Whose a touch is, and the SDO server that current firmware writes its touches to. */
#include <stdio.h>
#include <string.h>

#include "drivers/smart/internal.h"
#include "util/log.h"

#define HOST_TAKEN_MEMORY SECONDS(600)
/* A button that has left the screen is taken to be up after this long. */
#define LONGEST_PRESS SECONDS(30)
/* The display gives a touch up after 100 ms, and then sends those that waited back to back. */
#define TOUCH_TIMEOUT MSEC(120)
#define BACKLOG_GAP MSEC(20)

static bool host_is_taken(const struct smart *driver)
{
	return timers_now(driver->timers) < driver->touch.host_taken_until;
}

void touch_choose_route(struct smart *driver)
{
	struct touch_input *touch = &driver->touch;
	enum touch_route route = driver->legacy ? TOUCH_BY_PDO : TOUCH_PUSHED;

	if (can_settings(driver->config)->poll_touches ||
	    (!driver->legacy && (touch->host_refused || host_is_taken(driver))))
		route = TOUCH_POLLED;
	if (route == touch->route)
		return;
	touch->route = route;
	for (size_t i = 0; i < MAX_SLOTS; i++)
		driver->slots[i].seen = -1;
	paint_all_later(driver);
	timer_soon(&driver->wake);
}

void touch_adopt_view(struct smart *driver)
{
	for (struct slot *slot = driver->slots; slot < driver->slots + MAX_SLOTS; slot++) {
		const char *name = slot->item ? slot->item->name : "";
		enum item_touch kind = slot->item ? slot->item->type->touch : TOUCH_NEVER;

		if (kind == slot->owner_touch && strcmp(name, slot->owner) == 0)
			continue;
		/* A touch on the last owner that no poll has found must not pass to this one. */
		if (driver->touch.route != TOUCH_PUSHED && slot->owner_touch != TOUCH_NEVER)
			slot->value.knowledge = ENTRY_UNKNOWN;
		if (!*slot->pressed)
			slot->seen = -1;
		snprintf(slot->owner, sizeof(slot->owner), "%s", name);
		slot->owner_touch = kind;
		slot->touched_at = 0;
		driver->touch.adopted_at = timers_now(driver->timers);
	}
}

bool touch_press_has_left(const struct slot *slot)
{
	return *slot->pressed &&
	       (slot->owner_touch != TOUCH_MOMENTARY || strcmp(slot->pressed, slot->owner) != 0);
}

static void release(struct smart *driver, struct slot *slot)
{
	char name[sizeof(slot->pressed)];

	/* The firmware may have drawn the release on the item that is there now. */
	if (touch_press_has_left(slot))
		slot->value.knowledge = ENTRY_UNKNOWN;
	memcpy(name, slot->pressed, sizeof(name));
	slot->pressed[0] = '\0';
	screen_report_touch(driver->screen, name, 0);
}

void touch_report(struct smart *driver, struct slot *slot, uint16_t raw)
{
	bool is_release = *slot->pressed && raw == 0;

	driver->counters.touches++;
	paint_slot_later(driver, slot);
	timer_soon(&driver->wake);
	if (is_release || touch_press_has_left(slot))
		release(driver, slot);
	if (is_release)
		return;
	if (slot->owner_touch == TOUCH_MOMENTARY && raw) {
		memcpy(slot->pressed, slot->owner, sizeof(slot->pressed));
		slot->pressed_at = timers_now(driver->timers);
		slot->press_check_at = slot->pressed_at + FIRST_PRESS_CHECK;
		slot->press_reading = PRESS_UNREAD;
		driver->touch.presses |= SLOT_BIT(slot->number);
	} else if (slot->owner_touch == TOUCH_LATCHING || slot->owner_touch == TOUCH_DRAGGED) {
		slot->touched = true;
		slot->touched_raw = raw;
		slot->touched_at = timers_now(driver->timers);
	}
	screen_report_touch(driver->screen, *slot->owner ? slot->owner : NULL, raw);
}

void touch_review(struct smart *driver)
{
	touch_choose_route(driver);
	for (struct slot *slot = driver->slots; slot < driver->slots + MAX_SLOTS; slot++) {
		if (!touch_press_has_left(slot))
			continue;
		paint_slot_later(driver, slot);
		/* A release and a new touch between two readings leave :8 as it was. */
		if (driver->touch.route != TOUCH_PUSHED && slot->owner_touch != TOUCH_NEVER)
			slot->value.knowledge = ENTRY_UNKNOWN;
		if (driver->now > slot->pressed_at + LONGEST_PRESS)
			release(driver, slot);
	}
}

static void answer(struct smart *driver, const struct can_msg *request, unsigned int command,
		   uint32_t data)
{
	struct can_msg reply =
		sdo_frame(COB_SDO_REPLY + (unsigned int)can_settings(driver->config)->host_node,
			  command, sdo_frame_address(request), data);

	bus_send(driver->bus, &reply);
}

/* The screen may be ahead of the model. A button that is down is left to the reads of its :8. */
static void on_touch_lost(struct smart *driver, struct slot *slot)
{
	if (*slot->pressed && !touch_press_has_left(slot)) {
		slot->press_reading = MAX(slot->press_reading, PRESS_READ_DOWN);
		return;
	}
	slot->value.knowledge = ENTRY_UNKNOWN;
	paint_slot_later(driver, slot);
	timer_soon(&driver->wake);
}

static void on_touch_given_up(struct smart *driver, struct slot *slot)
{
	usec_t now = timers_now(driver->timers);

	if (now < driver->touch.adopted_at + TOUCH_TIMEOUT)
		driver->touch.backlog_until = now + BACKLOG_GAP;
	on_touch_lost(driver, slot);
}

/* What waited in the display while the page changed was not meant for the items there now. */
static void on_touch_pushed(struct smart *driver, struct slot *slot, uint16_t raw)
{
	struct touch_input *touch = &driver->touch;
	usec_t now = timers_now(driver->timers);
	bool waited = now < touch->backlog_until;

	if (waited)
		touch->backlog_until = now + BACKLOG_GAP;
	if (waited && !(raw == 0 && *slot->pressed))
		on_touch_lost(driver, slot);
	else
		sighting_add_pushed(driver, slot, raw);
}

static void serve(struct smart *driver, const struct can_msg *msg)
{
	struct sdo_address address = sdo_frame_address(msg);
	unsigned int command = msg->data[0] & SDO_COMMAND_MASK;
	unsigned int number = address.index - FIRST_SLOT_INDEX;
	bool is_touch = number < MAX_SLOTS && address.sub == SUB_TOUCH &&
			driver->phase == PHASE_READY && driver->touch.route == TOUCH_PUSHED;

	if (command == SDO_DOWNLOAD && msg->data[0] & SDO_EXPEDITED) {
		size_t size = MIN(sdo_expedited_size(msg), 2);

		answer(driver, msg, SDO_DOWNLOAD_REPLY, 0);
		if (is_touch)
			on_touch_pushed(driver, &driver->slots[number],
					(uint16_t)le_get(&msg->data[4], size));
	} else if (command == SDO_DOWNLOAD || command == SDO_UPLOAD) {
		answer(driver, msg, SDO_ABORT, SDO_ABORT_UNSUPPORTED);
	} else if (command == SDO_ABORT && is_touch) {
		on_touch_given_up(driver, &driver->slots[number]);
	}
}

/* Only a device with that node id sends these. */
static bool is_sent_by_node(int function)
{
	return function == COB_HEARTBEAT || function == COB_SDO_REPLY || function == COB_EMCY;
}

void touch_on_host_frame(struct smart *driver, const struct can_msg *msg)
{
	int function = msg->id & ~COB_NODE_MASK;
	uint16_t index = sdo_frame_address(msg).index;

	if (is_sent_by_node(function)) {
		if (!host_is_taken(driver))
			log_warning(
				"%s: another device is using host node %d, so touches are polled; "
				"give \"host_node\" a free id",
				driver->config->name, can_settings(driver->config)->host_node);
		driver->touch.host_taken_until = timers_now(driver->timers) + HOST_TAKEN_MEMORY;
		touch_choose_route(driver);
	} else if (function == COB_SDO_REQUEST && msg->length == 8 && !host_is_taken(driver) &&
		   index >= FIRST_SLOT_INDEX && index <= LAST_DISPLAY_INDEX) {
		serve(driver, msg);
	}
}
