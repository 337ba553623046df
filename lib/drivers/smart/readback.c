/*
 * Reads a little back every two seconds. A boot-up frame can be missed and a reboot can fit
 * between two heartbeats, so nothing else proves that the screen is still ours.
 */
#include <string.h>

#include "drivers/smart/internal.h"
#include "util/log.h"

/* An object that never reads as it was written is the firmware's business. */
#define MAX_DOUBTS 3
#define MAX_SUSPECTS 16
#define PER_SLOT (GEOMETRY_COUNT + 1)
#define BACKGROUND_INDEX (MAX_SLOTS * PER_SLOT)
#define PAGE_INDEX (BACKGROUND_INDEX + 1)
#define BACKLIGHT_INDEX (PAGE_INDEX + 1)
#define ENTRY_COUNT (BACKLIGHT_INDEX + 1)

enum {
	CHECK_CANARY,
	CHECK_MODE,
	CHECK_SUSPECTS,
	CHECK_FINGER,
	CHECK_ONE_MORE,
	CHECKS_DONE
};

static struct entry *content_entry(struct slot *slot)
{
	enum item_type_id id = slot->item->type->id;

	if (id == ITEM_CLOCK || slot->touched || *slot->pressed)
		return NULL;
	return id == ITEM_TEXT ? &slot->text : &slot->value;
}

/* Numbers all that the view needs of the display. NULL for what it does not. */
static struct entry *entry_at(struct smart *driver, size_t index)
{
	if (index == BACKLIGHT_INDEX)
		return &driver->painter.backlight;
	if (index == PAGE_INDEX)
		return driver->view.page && driver->view.page->stored >= 0 ? &driver->scene.page
									   : NULL;
	if (index == BACKGROUND_INDEX)
		return driver->view.background >= 0 ? &driver->scene.background : NULL;

	struct slot *slot = &driver->slots[index / PER_SLOT];
	size_t part = index % PER_SLOT;

	if (!slot->item || driver->pdo.unchecked & SLOT_BIT(slot->number))
		return NULL;
	if (part == GEOMETRY_COUNT)
		return content_entry(slot);
	return driver->view.page->stored < 0 ? &slot->geometry[part] : NULL;
}

static bool is_checkable(const struct entry *entry)
{
	return entry && entry->knowledge == ENTRY_KNOWN && !entry->unreadable &&
	       entry->doubts < MAX_DOUBTS;
}

static void write_again(struct smart *driver, struct entry *entry)
{
	entry->knowledge = ENTRY_UNKNOWN;
	driver->counters.repairs++;
	driver->scene.dirty = true;
	paint_all_later(driver);
}

static bool reads_right(const struct entry *entry, const struct sdo_result *result)
{
	return memcmp(entry->bytes, result->data, MIN(entry->size, result->size)) == 0;
}

static void on_entry_read(struct smart *driver, const struct sdo_result *result)
{
	struct entry *entry = driver->audit.entry;
	bool expected = entry->suspect;

	entry->suspect = false;
	if (driver->audit.step == CHECK_ONE_MORE ||
	    ++driver->audit.suspects_checked == MAX_SUSPECTS)
		driver->audit.step++;
	if (result->outcome != SDO_DONE) {
		entry->unreadable = sdo_abort_is_final(result->abort_code);
	} else if (reads_right(entry, result)) {
		entry->doubts = 0;
	} else if (entry->knowledge == ENTRY_KNOWN) {
		log_info("%s: 0x%04X:%u is not as it was written, and is written again",
			 driver->config->name, entry->address.index, entry->address.sub);
		entry->doubts++;
		write_again(driver, entry);
		/* The canary may be missing, or have survived what wiped the rest. */
		if (!expected && entry->doubts == 1)
			handshake_greet_again(driver);
	}
}

static bool check(struct smart *driver, struct entry *entry)
{
	driver->audit.entry = entry;
	return transfer_read(driver, entry->address, on_entry_read);
}

/* A refusal that need not last is retried for ever, unless each try blanks the screen. */
static bool may_try_again(size_t index, struct entry *entry)
{
	bool blanks = index == BACKGROUND_INDEX || index == PAGE_INDEX ||
		      (index < BACKGROUND_INDEX && index % PER_SLOT < GEOMETRY_COUNT);

	return !blanks || ++entry->doubts <= MAX_DOUBTS;
}

static bool check_suspects(struct smart *driver)
{
	for (size_t i = 0; i < ENTRY_COUNT; i++) {
		struct entry *entry = entry_at(driver, i);

		if (!entry || !entry->suspect)
			continue;
		if (is_checkable(entry))
			return check(driver, entry);
		entry->suspect = false;
		if (entry->knowledge == ENTRY_REFUSED && may_try_again(i, entry))
			write_again(driver, entry);
	}
	return false;
}

static bool check_one_more(struct smart *driver)
{
	struct audit *audit = &driver->audit;

	for (size_t tried = 0; tried < ENTRY_COUNT; tried++) {
		audit->cursor = (audit->cursor + 1) % ENTRY_COUNT;
		if (is_checkable(entry_at(driver, audit->cursor)))
			return check(driver, entry_at(driver, audit->cursor));
	}
	return false;
}

static void on_finger_read(struct smart *driver, const struct sdo_result *result)
{
	struct slot *slot = transfer_slot(driver, result);

	driver->audit.step++;
	if (result->outcome != SDO_DONE || slot->touched ||
	    entry_is(&slot->value, transfer_number(result)))
		return;
	slot->value.knowledge = ENTRY_UNKNOWN;
	paint_slot_later(driver, slot);
}

/* A touch whose frame was lost leaves the screen changed, and shows only in :8. */
static bool check_finger(struct smart *driver)
{
	struct audit *audit = &driver->audit;

	for (int tried = 0; tried < MAX_SLOTS && driver->touch.route == TOUCH_PUSHED; tried++) {
		audit->touch_cursor = (audit->touch_cursor + 1) % MAX_SLOTS;

		const struct slot *slot = &driver->slots[audit->touch_cursor];

		if (slot->owner_touch == TOUCH_LATCHING || slot->owner_touch == TOUCH_DRAGGED)
			return transfer_read(driver, OBJECT_SLOT(slot->number, SUB_TOUCH),
					     on_finger_read);
	}
	return false;
}

bool audit_canary(struct smart *driver, const struct sdo_result *result)
{
	uint32_t period = transfer_number(result);

	if (result->outcome != SDO_DONE)
		return true;
	if (period == CANARY || period == CANARY_STORED) {
		driver->proven_at = driver->now;
		return true;
	}
	handshake_on_lost_canary(driver);
	return false;
}

static void on_vouched(struct smart *driver, const struct sdo_result *result)
{
	driver->transfer.vouched = audit_canary(driver, result);
}

bool audit_vouch(struct smart *driver)
{
	return driver->canary.knowledge != ENTRY_REFUSED && !driver->transfer.vouched &&
	       transfer_read(driver, OBJECT_HEARTBEAT, on_vouched) && transfer_only_once(driver);
}

static void on_canary(struct smart *driver, const struct sdo_result *result)
{
	driver->audit.step++;
	audit_canary(driver, result);
}

static void on_mode(struct smart *driver, const struct sdo_result *result)
{
	driver->audit.step++;
	if (result->outcome != SDO_DONE || transfer_number(result) != MODE_CONFIGURE ||
	    !scene_is_ours(driver))
		return;
	driver->counters.repairs++;
	driver_forget(driver);
	scene_found_blank(driver);
}

static bool run_step(struct smart *driver)
{
	bool settled = driver->scene.mode == SCENE_SHOWING && !driver->scene.dirty;

	switch (driver->audit.step) {
	case CHECK_CANARY:
		return driver->canary.knowledge != ENTRY_REFUSED &&
		       transfer_read(driver, OBJECT_HEARTBEAT, on_canary);
	case CHECK_MODE:
		return settled && !driver->legacy && transfer_read(driver, OBJECT_MODE, on_mode);
	case CHECK_SUSPECTS:
		return settled && check_suspects(driver);
	case CHECK_FINGER:
		return settled && check_finger(driver);
	default:
		return settled && check_one_more(driver);
	}
}

bool audit_task(struct smart *driver)
{
	struct audit *audit = &driver->audit;

	if (!driver_is_due(driver, audit->due))
		return false;
	for (; audit->step < CHECKS_DONE; audit->step++) {
		if (run_step(driver))
			return true;
	}
	paint_check_clocks(driver);
	touch_review(driver);
	audit->due = driver->now + AUDIT_INTERVAL;
	audit->step = CHECK_CANARY;
	audit->suspects_checked = 0;
	return driver_is_due(driver, audit->due);
}
