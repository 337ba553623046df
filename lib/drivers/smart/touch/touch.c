/* Which item a touch belongs to, and what it leaves behind in its slot. */
#include <stdio.h>
#include <string.h>

#include "drivers/smart/touch/internal.h"

/* A button that has left the screen is taken to be up after this long. */
#define LONGEST_PRESS SECONDS(30)
/* A press is first read back this soon, while the finger is still down. */
#define FIRST_PRESS_CHECK MSEC(30)

struct touch *touch_new(struct smart *smart)
{
	struct touch *touch = xcalloc(1, sizeof(*touch));

	touch->smart = smart;
	touch_reset(touch);
	return touch;
}

void touch_free(struct touch *touch)
{
	free(touch);
}

void touch_reset(struct touch *touch)
{
	for (size_t i = 0; i < MAX_SLOTS; i++)
		touch->slots[i] = (struct touch_slot){ .slot = &touch->smart->slots[i],
						       .seen = NOT_KNOWN,
						       .sent = NOT_KNOWN };
	touch->pending_count = 0;
}

void touch_start(struct touch *touch)
{
	touch->preset_refusals = 0;
	touch_choose_route(touch);
}

enum touch_route touch_route(const struct touch *touch)
{
	return touch->route;
}

void touch_forget_objects(struct touch *touch)
{
	for (size_t i = 0; i < MAX_SLOTS; i++)
		touch->slots[i].seen = NOT_KNOWN;
}

void touch_choose_route(struct touch *touch)
{
	struct smart *smart = touch->smart;
	enum touch_route route = smart->protocol->touch_route(smart);

	if (route == touch->route)
		return;
	touch->route = route;
	touch_forget_objects(touch);
	paint_all_later(smart);
	smart_run_soon(smart);
}

/* Where only changes are seen, a touch can go unnoticed and leave the item moved on the screen. */
static void distrust_value(const struct touch *touch, struct touch_slot *input)
{
	if (touch->route != ROUTE_PUSHED && input->owner_kind != TOUCH_NEVER)
		input->slot->value.state = SHADOW_UNKNOWN;
}

void touch_adopt_view(struct touch *touch)
{
	for (struct touch_slot *input = touch->slots; input < touch->slots + MAX_SLOTS; input++) {
		const struct item *item = input->slot->item;
		const char *name = item ? item->name : "";
		enum item_touch kind = item ? item->type->touch : TOUCH_NEVER;

		if (kind == input->owner_kind && strcmp(name, input->owner) == 0)
			continue;
		/* A touch on the old item that no poll has found must not count for the new one. */
		distrust_value(touch, input);
		if (!*input->pressed)
			input->seen = NOT_KNOWN;
		snprintf(input->owner, sizeof(input->owner), "%s", name);
		input->owner_kind = kind;
		input->moved_at = 0;
		touch->owner_changed_at = timers_now(touch->smart->timers);
	}
}

void touch_on_redrawn(struct touch *touch)
{
	for (size_t i = 0; i < MAX_SLOTS; i++) {
		touch->slots[i].moved = false;
		touch->slots[i].press_check = PRESS_UNREAD;
	}
}

bool touch_button_has_left(const struct touch_slot *input)
{
	return *input->pressed &&
	       (input->owner_kind != TOUCH_MOMENTARY || strcmp(input->pressed, input->owner) != 0);
}

static bool keeps_finger_value(const struct touch_slot *input)
{
	return input->owner_kind == TOUCH_LATCHING || input->owner_kind == TOUCH_DRAGGED;
}

static void press(struct touch *touch, struct touch_slot *input)
{
	memcpy(input->pressed, input->owner, sizeof(input->pressed));
	input->pressed_at = timers_now(touch->smart->timers);
	input->press_check_at = input->pressed_at + FIRST_PRESS_CHECK;
	input->press_check = PRESS_UNREAD;
	touch->presses |= SLOT_BIT(input->slot->number);
}

static void release(struct touch *touch, struct touch_slot *input)
{
	char name[sizeof(input->pressed)];

	/* The firmware may have drawn the release on the item that is there now. */
	if (touch_button_has_left(input))
		input->slot->value.state = SHADOW_UNKNOWN;
	memcpy(name, input->pressed, sizeof(name));
	input->pressed[0] = '\0';
	screen_report_touch(touch->smart->screen, name, 0);
}

void touch_report(struct touch *touch, struct touch_slot *input, uint16_t raw)
{
	struct smart *smart = touch->smart;
	bool is_release = *input->pressed && raw == 0;

	smart->counters.touches++;
	paint_slot_later(smart, input->slot);
	smart_run_soon(smart);
	if (is_release || touch_button_has_left(input))
		release(touch, input);
	if (is_release)
		return;
	if (input->owner_kind == TOUCH_MOMENTARY && raw) {
		press(touch, input);
	} else if (keeps_finger_value(input)) {
		input->moved = true;
		input->moved_to = raw;
		input->moved_at = timers_now(smart->timers);
	}
	screen_report_touch(smart->screen, *input->owner ? input->owner : NULL, raw);
}

void touch_review(struct touch *touch)
{
	touch_choose_route(touch);
	for (struct touch_slot *input = touch->slots; input < touch->slots + MAX_SLOTS; input++) {
		if (!touch_button_has_left(input))
			continue;
		paint_slot_later(touch->smart, input->slot);
		/* A release and a new touch between two reads leave the touch object as it was. */
		distrust_value(touch, input);
		if (touch->smart->now > input->pressed_at + LONGEST_PRESS)
			release(touch, input);
	}
}

const char *touch_owner(const struct touch *touch, const struct slot *slot)
{
	return touch->slots[slot->number].owner;
}

bool touch_is_pressed(const struct touch *touch, const struct slot *slot)
{
	return *touch->slots[slot->number].pressed;
}

int32_t touch_finger_value(const struct touch *touch, const struct slot *slot)
{
	const struct touch_slot *input = &touch->slots[slot->number];

	return input->moved ? input->moved_to : -1;
}

void touch_clear_finger_value(struct touch *touch, const struct slot *slot)
{
	touch->slots[slot->number].moved = false;
}

usec_t touch_hold_ends_at(const struct touch *touch, const struct slot *slot)
{
	return touch->slots[slot->number].moved_at + TOUCH_HOLD;
}

bool touch_holds_back(const struct touch *touch, const struct slot *slot, uint16_t raw)
{
	const struct touch_slot *input = &touch->slots[slot->number];
	/* A toggle whose touch was ignored, as in the dark, is flipped back at once. */
	bool undoes_touch = input->owner_kind == TOUCH_LATCHING && raw != input->moved_to;

	return input->moved && !undoes_touch && touch->smart->now < touch_hold_ends_at(touch, slot);
}

void touch_on_value_sent(struct touch *touch, const struct slot *slot, uint16_t raw)
{
	struct touch_slot *input = &touch->slots[slot->number];

	input->read_since_value_sent = false;
	input->press_check = PRESS_UNREAD;
	input->sent = raw;
}

bool touch_may_be_missed(const struct touch *touch, const struct slot *slot)
{
	return touch->route == ROUTE_PUSHED && keeps_finger_value(&touch->slots[slot->number]);
}
