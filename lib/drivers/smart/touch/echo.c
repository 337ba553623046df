/*
 * Echoes: firmware may report a slider that we have set as if a finger had moved it there.
 *
 * A report of the value that we wrote last is taken for an echo. A report of an earlier one may be
 * either. If it is an echo, that of the last value is still to come, so we wait and see.
 */
#include "drivers/smart/touch/internal.h"

/* An echo comes with the display's next frame, unless it has to queue behind other reports. */
#define ECHO_WINDOW MSEC(300)
/* A display may be slow to build a page. */
#define PAGE_ECHO_WINDOW SECONDS(1)
/* A finger's report can overtake an echo, which then follows this closely. */
#define BEHIND_FINGER MSEC(100)
/* Lost requests can keep us from polling for this long. */
#define LONGEST_STALL SECONDS(3)
#define FINE_SCALE 50 /* steps */

/*
 * The echo is worked out from the knob's position, in whole pixels, of which there may be fewer
 * than values. The knob is taken to travel two thirds of the slider's length.
 */
static int rounding_of(const struct touch *touch, const struct touch_slot *input)
{
	const struct item *item = input->slot->item;

	if (!item || item->type->touch != TOUCH_DRAGGED)
		return 0;

	struct style style = style_get(&touch->smart->config->styles, item->type, item->style);
	int travel = MAX(MAX(style.width, style.height) * 2 / 3, 1);
	int range = item->raw_max - item->raw_min;

	/* The table may be wrong about the length, so a fine scale always gets one step. */
	return travel >= range ? range >= FINE_SCALE : (range + travel - 1) / travel;
}

bool echo_is_of(const struct touch *touch, const struct touch_slot *input, uint16_t raw,
		int32_t written)
{
	return written != NOT_KNOWN && abs(raw - written) <= rounding_of(touch, input);
}

static bool was_written(const struct touch *touch, const struct touch_slot *input, uint16_t raw,
			usec_t time)
{
	return recent_find(&touch->written, input->slot->number, raw, rounding_of(touch, input),
			   time) != 0;
}

void echo_expect(struct touch *touch, struct touch_slot *input, uint16_t raw)
{
	if (!keeps_finger_value(input))
		return;
	input->written = raw;
	input->touched_since_write = false;
	input->echo_until = timers_now(touch->smart->timers) + ECHO_WINDOW;
	touch->undecided &= ~SLOT_BIT(input->slot->number);
	recent_add(&touch->written,
		   (struct recent_number){ input->echo_until, raw, (uint8_t)input->slot->number });
}

/* Until a write has ended, a retry may reach the display at any time. */
static bool is_echo_due(const struct touch *touch, const struct touch_slot *input)
{
	usec_t now = timers_now(touch->smart->timers);

	return now < input->echo_until || touch_is_being_written(touch, input) ||
	       touch->smart->configure.step == CONFIGURE_LEAVING ||
	       (!input->touched_since_write && now < touch->page_shown_at + PAGE_ECHO_WINDOW);
}

/* A poll can find the echo of the last write that arrived, long after it was made. */
static bool is_old_echo(const struct touch *touch, const struct touch_slot *input, uint16_t raw)
{
	const struct slot *slot = input->slot;
	usec_t lately = timers_now(touch->smart->timers) - LONGEST_STALL;

	if (input->touched_since_write || touch_is_being_written(touch, input))
		return false;
	if (slot->value.state != SHADOW_KNOWN)
		return was_written(touch, input, raw, lately);
	return shadow_is(&slot->value, raw) ||
	       (lately < input->echo_until &&
		echo_is_of(touch, input, raw, (int32_t)shadow_number(&slot->value)));
}

/* Every second tap on a toggle leaves the value that we wrote, so there the wait ends at once. */
static void on_finger(struct touch *touch, struct touch_slot *input)
{
	usec_t grace = input->owner_kind == TOUCH_DRAGGED ? BEHIND_FINGER : 0;

	input->touched_since_write = true;
	if (!touch_is_being_written(touch, input))
		input->echo_until =
			MIN(input->echo_until, timers_now(touch->smart->timers) + grace);
}

bool echo_absorbs(struct touch *touch, struct touch_slot *input, uint16_t raw, bool pushed)
{
	usec_t now = timers_now(touch->smart->timers);
	int number = input->slot->number;

	if (!keeps_finger_value(input))
		return false;
	touch->undecided &= ~SLOT_BIT(number);
	if ((echo_is_of(touch, input, raw, input->written) && is_echo_due(touch, input)) ||
	    (!pushed && is_old_echo(touch, input, raw)))
		return true;
	if (now >= input->echo_until || !was_written(touch, input, raw, now) ||
	    (raw == 0 && now <= input->late_release_until)) {
		on_finger(touch, input);
		return false;
	}
	touch->undecided |= SLOT_BIT(number);
	input->undecided = raw;
	smart_run_soon(touch->smart);
	return true;
}

/* The last echo may have been lost on its way, but then the touch object has it. */
static void on_touch_read(struct smart *smart, const struct transfer_result *result)
{
	struct touch *touch = smart->touch;
	struct touch_slot *input = touch_slot_of(smart, result);

	if (!(touch->undecided & SLOT_BIT(input->slot->number)))
		return;
	touch->undecided &= ~SLOT_BIT(input->slot->number);
	if (result->outcome != TRANSFER_DONE || transfer_number(result) != input->undecided ||
	    is_old_echo(touch, input, input->undecided)) {
		paint_slot_again(smart, input->slot);
		return;
	}
	on_finger(touch, input);
	touch_set_seen(touch, input, input->undecided);
	pending_add(touch, input, input->undecided);
}

/* If our last write has not arrived after all, no echo of it was to come. */
static void on_value_read(struct smart *smart, const struct transfer_result *result)
{
	struct touch *touch = smart->touch;
	struct touch_slot *input = touch_slot_of(smart, result);

	if (result->outcome == TRANSFER_DONE &&
	    (int32_t)transfer_number(result) != input->written) {
		touch->undecided &= ~SLOT_BIT(input->slot->number);
		paint_slot_again(smart, input->slot);
		return;
	}
	touch_read(touch, input, on_touch_read);
}

bool echo_decide(struct touch *touch)
{
	for (uint64_t rest = touch->undecided; rest; rest &= rest - 1) {
		const struct touch_slot *input = &touch->slots[__builtin_ctzll(rest)];

		if (smart_is_due(touch->smart, input->echo_until))
			return transfer_read(touch->smart, input->slot->value.address,
					     on_value_read);
	}
	return false;
}
