/* A finger that changes an item's value: a tap on a toggle, a drag, an "add" or an "edit". */
#include "screen/contact.h"

/* A little over a twentieth of a second, so that no second sees 21 changes. */
#define DRAG_INTERVAL MSEC(52)
#define SLIDER_SETTLE_TIME MSEC(300)
/* Longer than the pause between two taps. */
#define STEPPER_SETTLE_TIME MSEC(800)

usec_t change_settle_time(const struct item *item)
{
	if (item->type->touch == TOUCH_STEPPED)
		return STEPPER_SETTLE_TIME;
	return item->type->touch == TOUCH_DRAGGED ? SLIDER_SETTLE_TIME : 0;
}

static void note_sent(struct contact *contact, bool sent)
{
	contact->lost = !sent;
	if (!sent)
		expectation_give_up(contact->state);
}

static void on_settled(void *context)
{
	struct contact *contact = context;

	timer_stop(&contact->settle);
	contact->drag_reported = false;
	if (!contact->state->item->actions[TOUCH_SETTLE] &&
	    !contact->state->item->page->has_entities)
		return;
	expectation_extend(contact->state);
	note_sent(contact, contact_run_actions(contact, TOUCH_SETTLE, contact->state->value,
					       contact->settle_depth));
}

static void await_rest(struct contact *contact, int depth)
{
	if (!timer_is_running(&contact->settle) || depth < contact->settle_depth)
		contact->settle_depth = depth;
	timer_start(&contact->settle, change_settle_time(contact->state->item));
}

static void report(struct contact *contact, const struct value *value, int depth)
{
	struct item_state *state = contact->state;
	const struct item *item = state->item;

	expectation_begin(state, value);
	item_state_store(state, value);
	/* With no source, a finger sets the item as a command would. */
	if (item->stale_after && !item->source.topic)
		reading_take(state->reading, value, &(struct error){ 0 });

	bool told = contact_emit(contact, TOUCH_CHANGE);

	note_sent(contact, contact_run_actions(contact, TOUCH_CHANGE, *value, depth) && told);
	if (!change_settle_time(item)) {
		contact->settle_depth = depth;
		on_settled(contact);
	}
}

void change_to(struct contact *contact, const struct value *value, int depth)
{
	if (change_settle_time(contact->state->item))
		await_rest(contact, depth);
	report(contact, value, depth);
}

static void on_pace(void *context)
{
	struct contact *contact = context;
	struct item_state *state = contact->state;

	if (!contact->dragged_on)
		return;
	contact->dragged_on = false;

	struct value value = convert_from_raw(state->item, contact->dragged_to);

	/* The finger has moved within one step. */
	if (state->item->step > 0 && contact->drag_reported && value_equal(&value, &state->value)) {
		/* Each move drops what was waiting, and so also the way back. */
		expectation_begin(state, &value);
		if (contact->lost)
			expectation_give_up(state);
		return;
	}
	contact->drag_reported = true;
	timer_start(&contact->pace, DRAG_INTERVAL);
	report(contact, &value, 0);
}

void change_drag(struct contact *contact, uint16_t raw)
{
	contact->dragged_on = true;
	contact->dragged_to = raw;
	await_rest(contact, 0);
	if (!timer_is_running(&contact->pace))
		on_pace(contact);
}

void change_report_drag(struct contact *contact)
{
	on_pace(contact);
}

void change_settle(struct contact *contact)
{
	if (timer_is_running(&contact->settle))
		on_settled(contact);
}

void change_init(struct contact *contact)
{
	struct timers *timers = contact->state->screen->timers;

	timer_init(&contact->pace, timers, on_pace, contact);
	timer_init(&contact->settle, timers, on_settled, contact);
}
