/* A finger on a button: presses, long presses, taps and releases. */
#include "screen/contact.h"

#define LONG_PRESS MSEC(800)

static void on_long_press(void *context)
{
	struct contact *contact = context;

	contact->press_end = PRESS_LONG;
	contact_emit(contact, TOUCH_LONG_PRESS);
	contact_run_actions(contact, TOUCH_LONG_PRESS, contact->state->value, 0);
}

static const struct value button_up = { .kind = VALUE_BOOLEAN, .on = false };

static bool come_up(struct contact *contact)
{
	if (!contact->pressed)
		return false;
	contact->pressed = false;
	timer_stop(&contact->long_press);
	timer_stop(&contact->page_left);
	item_state_store(contact->state, &button_up);
	return true;
}

static void run_on_release(struct contact *contact)
{
	contact->releasing = true;
	contact_run_actions(contact, TOUCH_RELEASE, button_up, 0);
	contact->releasing = false;
}

void button_release(struct contact *contact)
{
	if (!come_up(contact))
		return;
	contact_emit(contact, TOUCH_RELEASE);
	run_on_release(contact);
	if (contact->press_end == PRESS_TAP)
		contact_run_actions(contact, TOUCH_TAP, button_up, 0);
}

void button_lift(struct contact *contact)
{
	if (contact->press_end != PRESS_LONG)
		contact->press_end = PRESS_TAP;
	button_release(contact);
}

static void on_page_left(void *context)
{
	button_release(context);
}

void button_init(struct contact *contact)
{
	struct timers *timers = contact->state->screen->timers;

	timer_init(&contact->long_press, timers, on_long_press, contact);
	timer_init(&contact->page_left, timers, on_page_left, contact);
}

/* The panel draws a pressed button by itself, so the raw value is left alone. */
void button_press(struct contact *contact)
{
	struct item_state *state = contact->state;
	struct screen_event event = { SCREEN_VALUE, .item = state->item, .value = &state->value };
	const struct page *shown = state->screen->view.page;

	contact->pressed = true;
	contact->press_end = PRESS_CUT_SHORT;
	timer_start(&contact->long_press, LONG_PRESS);
	/* The panel lags behind the view, so a finger can land on a page that is leaving. */
	if (state->item->page != shown && !state->item->look.switch_number)
		timer_soon(&contact->page_left);
	if (!state->value.on) {
		state->value.on = true;
		screen_emit(state->screen, &event);
	}
	contact_emit(contact, TOUCH_PRESS);
	contact_run_actions(contact, TOUCH_PRESS, state->value, 0);
	contact_run_actions(contact, TOUCH_SETTLE, state->value, 0);
	/* A button whose press takes it away can never be held, so that press is a tap. */
	if (state->screen->view.page != shown)
		contact->press_end = PRESS_TAP;
}

void screen_report_press_cut(struct screen *screen, const char *name)
{
	const struct item *item = layout_find_item(screen->layout, name);

	if (item && screen->states[item->index].contact)
		button_release(screen->states[item->index].contact);
}

/* A button that has left the screen may never be heard to come up. */
void contacts_leave_page(struct screen *screen)
{
	struct contact *contact;

	LIST_FOREACH(contact, &screen->contacts, link) {
		/* A switch that is not drawn serves on every page. */
		if (contact->pressed && !contact->state->item->look.hidden)
			timer_soon(&contact->page_left);
	}
}

/* A panel that has gone offline sends no events. What the press started must still stop. */
void contacts_release_buttons(struct screen *screen)
{
	struct contact *contact;

	LIST_FOREACH(contact, &screen->contacts, link) {
		if (come_up(contact))
			run_on_release(contact);
	}
}

const struct item *screen_releasing(const struct screen *screen)
{
	const struct contact *contact;

	LIST_FOREACH(contact, &screen->contacts, link) {
		if (contact->releasing)
			return contact->state->item;
	}
	return NULL;
}
