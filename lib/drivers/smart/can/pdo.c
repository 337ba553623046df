/*
 * PDOs, each of which carries a group of four slots. With "values": "pdo" we send values in them,
 * and read those back, since a PDO is not acknowledged. Some firmware sends its touches in them.
 */
#include "drivers/smart/can/internal.h"
#include "util/log.h"

#define CONFIRM_INTERVAL MSEC(250)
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

/* A frame rewrites its whole group, so no slot of it may be set by a finger or stored page. */
static bool may_be_rewritten(const struct smart *smart, const struct slot *slot)
{
	if (!slot->item)
		return smart->view.page->stored < 0 && !touch_is_pressed(smart->touch, slot);
	return slot->item->type->touch == TOUCH_NEVER && slot->sample_count == 0 &&
	       !touch_is_pressed(smart->touch, slot);
}

static bool can_carry(const struct can_display *display, const struct slot *slot)
{
	const struct smart *smart = &display->smart;
	int first = first_in_group(slot);

	if (!display->settings->pdo_values || display->rpdo.given_up || slot->number >= BASIC_SLOTS)
		return false;
	for (int i = 0; i < group_size(first); i++) {
		if (!may_be_rewritten(smart, &smart->slots[first + i]))
			return false;
	}
	return true;
}

bool pdo_write_group(struct smart *smart, const struct slot *slot)
{
	struct can_display *display = can_display_of(smart);
	int first = first_in_group(slot);
	int id = COB_RPDO + first / SLOTS_PER_PDO * COB_PDO_STEP + display->settings->node;
	struct can_msg msg = { .id = (uint16_t)id };

	if (!can_carry(display, slot))
		return false;
	if (!smart_is_due(smart, bus_idle_at(display->bus) - LEAD))
		return true;
	if (!smart->painter.unconfirmed)
		display->rpdo.confirm_at = smart->now + CONFIRM_INTERVAL;
	for (int i = 0; i < group_size(first); i++, msg.length += 2) {
		struct slot *member = &smart->slots[first + i];
		uint16_t raw = has_value(member) ? screen_raw(smart->screen, member->item) : 0;

		le_put(&msg.data[msg.length], 2, raw);
		if (has_value(member) && !shadow_is(&member->value, raw))
			smart->painter.unconfirmed |= SLOT_BIT(member->number);
		shadow_set(&member->value, raw);
		if (has_value(member))
			smart->painter.round &= ~SLOT_BIT(member->number);
	}
	bus_send_unconfirmed(display->bus, &msg);
	display->pdo_count++;
	smart_run_soon(smart);
	return true;
}

static void on_read_back(struct smart *smart, const struct transfer_result *result)
{
	struct slot *slot = transfer_slot(smart, result);
	struct rpdo *rpdo = &can_display_of(smart)->rpdo;

	smart->painter.unconfirmed &= ~SLOT_BIT(slot->number);
	if (result->outcome == TRANSFER_DONE && shadow_is(&slot->value, transfer_number(result))) {
		rpdo->misses = 0;
		return;
	}
	slot->value.state = SHADOW_UNKNOWN;
	smart->painter.missed |= SLOT_BIT(slot->number);
	smart->painter.round |= SLOT_BIT(slot->number);
	if (++rpdo->misses < MAX_MISSES || rpdo->given_up)
		return;
	rpdo->given_up = true;
	log_warning("%s: the display does not take values by PDO, so they go by SDO",
		    smart->config->name);
}

/* Checks as soon as there is nothing else to send, and now and then during a flood. */
bool pdo_confirm_groups(struct smart *smart)
{
	const struct can_display *display = can_display_of(smart);

	if (smart->now < display->rpdo.confirm_at &&
	    (smart->painter.pending || !smart_is_due(smart, bus_idle_at(display->bus) + LEAD)))
		return !smart->painter.pending;
	return transfer_read(smart,
			     OBJECT_SLOT(__builtin_ctzll(smart->painter.unconfirmed), SUB_VALUE),
			     on_read_back);
}

void pdo_receive(struct can_display *display, const struct can_msg *msg)
{
	struct smart *smart = &display->smart;
	int function = msg->id & ~COB_NODE_MASK;

	if (!smart->ready || display->settings->poll_touches)
		return;
	for (int number = 0; number < BASIC_SLOTS; number++) {
		int offset = number % SLOTS_PER_PDO * 2;

		if (function == COB_TPDO + number / SLOTS_PER_PDO * COB_PDO_STEP &&
		    offset + 2 <= msg->length)
			touch_on_pdo(smart->touch, &smart->slots[number],
				     (uint16_t)le_get(&msg->data[offset], 2));
	}
}
