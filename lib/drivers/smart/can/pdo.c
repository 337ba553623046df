/* "values": "pdo". A PDO sets four slots at once and is not acknowledged, so it is read back. */
#include "drivers/smart/internal.h"
#include "util/log.h"

#define CHECK_INTERVAL MSEC(250)
#define MAX_MISSES 3
/* How far ahead of the wire we send: enough to cover a late timer, and no more. */
#define LEAD MSEC(1)

static int first_in_group(const struct slot *slot)
{
	return slot->number - slot->number % SLOTS_PER_PDO;
}

static int group_size(int first)
{
	return MIN(SLOTS_PER_PDO, BASIC_SLOTS - first);
}

static bool has_value(const struct slot *slot)
{
	return slot->item && slot->item->type->id != ITEM_TEXT &&
	       slot->item->type->id != ITEM_CLOCK;
}

/* A frame rewrites its whole group, so that must hold nothing set by a finger or stored page. */
static bool may_be_rewritten(const struct smart *driver, const struct slot *slot)
{
	if (!slot->item)
		return driver->view.page->stored < 0 && !*slot->pressed;
	return slot->item->type->touch == TOUCH_NEVER && slot->sample_count == 0 && !*slot->pressed;
}

bool pdo_carries(const struct smart *driver, const struct slot *slot)
{
	int first = first_in_group(slot);

	if (!can_settings(driver->config)->pdo_values || driver->pdo.given_up ||
	    slot->number >= BASIC_SLOTS || driver->pdo.missed & SLOT_BIT(slot->number))
		return false;
	for (int i = 0; i < group_size(first); i++) {
		if (!may_be_rewritten(driver, &driver->slots[first + i]))
			return false;
	}
	return true;
}

bool pdo_send(struct smart *driver, const struct slot *slot)
{
	int first = first_in_group(slot);
	int id = COB_RPDO + first / SLOTS_PER_PDO * COB_PDO_STEP +
		 can_settings(driver->config)->node;
	struct can_msg msg = { .id = (uint16_t)id };

	if (!driver_is_due(driver, bus_idle_at(driver->bus) - LEAD))
		return true;
	if (!driver->pdo.unchecked)
		driver->pdo.check_at = driver->now + CHECK_INTERVAL;
	for (int i = 0; i < group_size(first); i++, msg.length += 2) {
		struct slot *member = &driver->slots[first + i];
		uint16_t raw = has_value(member) ? screen_raw(driver->screen, member->item) : 0;

		le_put(&msg.data[msg.length], 2, raw);
		if (has_value(member) && !entry_is(&member->value, raw))
			driver->pdo.unchecked |= SLOT_BIT(member->number);
		entry_learn(&member->value, raw);
		if (has_value(member))
			driver->painter.round &= ~SLOT_BIT(member->number);
	}
	bus_send_unconfirmed(driver->bus, &msg);
	driver->counters.pdos++;
	timer_soon(&driver->wake);
	return true;
}

static void on_checked(struct smart *driver, const struct sdo_result *result)
{
	struct slot *slot = transfer_slot(driver, result);
	struct pdo *pdo = &driver->pdo;

	pdo->unchecked &= ~SLOT_BIT(slot->number);
	if (result->outcome == SDO_DONE && entry_is(&slot->value, transfer_number(result))) {
		pdo->misses = 0;
		return;
	}
	slot->value.knowledge = ENTRY_UNKNOWN;
	pdo->missed |= SLOT_BIT(slot->number);
	driver->painter.round |= SLOT_BIT(slot->number);
	if (++pdo->misses < MAX_MISSES || pdo->given_up)
		return;
	pdo->given_up = true;
	log_warning("%s: the display does not take values by PDO, so they go by SDO",
		    driver->config->name);
}

/* Checks as soon as there is nothing else to send, and now and then during a flood. */
bool pdo_check(struct smart *driver)
{
	struct pdo *pdo = &driver->pdo;

	if (!pdo->unchecked)
		return false;
	if (driver->now < pdo->check_at &&
	    (driver->painter.pending || !driver_is_due(driver, bus_idle_at(driver->bus) + LEAD)))
		return !driver->painter.pending;
	return transfer_read(driver, OBJECT_SLOT(__builtin_ctzll(pdo->unchecked), SUB_VALUE),
			     on_checked);
}
