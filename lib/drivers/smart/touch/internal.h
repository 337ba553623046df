/* The state of touches, shared by the files of this folder only. */
#pragma once

#include "drivers/smart/smart.h"

#define MAX_PENDING_TOUCHES 32
#define NOT_KNOWN (-1)

/* What reads of the touch object have said since a press was pushed. */
enum press_check {
	PRESS_UNREAD,
	PRESS_READ_DOWN,
	PRESS_READ_UP, /* once, after having read down */
};

struct touch_slot {
	struct slot *slot;

	/* The screen lags behind the view, and a touch belongs to the item that is on the screen.
	 */
	char owner[MAX_NAME_LENGTH + 1];
	enum item_touch owner_kind;

	char pressed[MAX_NAME_LENGTH + 1]; /* the button that is down, or empty */
	usec_t pressed_at;
	usec_t press_check_at;
	enum press_check press_check;

	bool moved; /* a finger has left the item at `moved_to` */
	uint16_t moved_to;
	usec_t moved_at;

	/* Where a touch is a change of the touch object. Both numbers may be NOT_KNOWN. */
	int32_t seen; /* what it held last */
	int32_t sent; /* what we have just written, so that a change to this is no touch */
	bool read_since_value_sent;
	/*
	 * We cannot be sure what the touch object holds: our write to it timed out, or a finger
	 * changed it at the same time.
	 */
	bool preset_unsure;
};

/* It is reported once we know that no reboot made it. */
struct pending_touch {
	struct touch_slot *input;
	uint16_t raw;
};

struct touch {
	struct smart *smart;
	enum touch_route route;
	struct touch_slot slots[MAX_SLOTS];
	usec_t owner_changed_at; /* of any slot */

	/* pending.c */
	struct pending_touch pending[MAX_PENDING_TOUCHES];
	size_t pending_count;
	size_t confirming_count; /* those that came before the marker's read began */

	/* pushed.c */
	uint64_t presses;     /* SLOT_BIT()s of the buttons that may still be down */
	usec_t backlog_until; /* touches pushed until then were made on the page before */

	/* poll.c */
	bool polled_last;
	usec_t poll_at;
	usec_t slow_poll_at;
	int poll_slot;
	int slow_poll_slot;
	/* The serial of the last transfer during which its own slot's touch object changed. */
	uint64_t crossed_transfer;

	/* preset.c */
	unsigned int preset_refusals; /* in a row */
};

/* The slot that a transfer was about. */
static inline struct touch_slot *touch_slot_of(struct smart *smart,
					       const struct transfer_result *result)
{
	return &smart->touch->slots[transfer_slot(smart, result)->number];
}

static inline bool touch_read(struct touch *touch, const struct touch_slot *input,
			      transfer_fn *then)
{
	return transfer_read(touch->smart, OBJECT_SLOT(input->slot->number, SUB_TOUCH), then);
}

/* touch.c */
/* Tells the screen that a finger has left `raw` in the slot. */
void touch_report(struct touch *touch, struct touch_slot *input, uint16_t raw);
/* True if a button is down in the slot, but the screen shows another item there by now. */
bool touch_button_has_left(const struct touch_slot *input);

/* pending.c */
void pending_add(struct touch *touch, struct touch_slot *input, uint16_t raw);
/* Reports the touch at once if the reboot marker was read lately. */
void pending_add_or_report(struct touch *touch, struct touch_slot *input, uint16_t raw);

/* pushed.c */
bool pushed_check_presses(struct touch *touch);

/* poll.c */
/* Takes the result of reading a touch object. */
void poll_on_read(struct smart *smart, const struct transfer_result *result);
/* True if the touch object changed while the present transfer, about its slot, was under way. */
bool poll_was_crossed(const struct touch *touch);
