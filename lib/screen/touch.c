/* What a finger does to an item, and the writes that wait while a finger is on it. */
#include "screen/actions.h"
#include "screen/internal.h"
#include "screen/persist.h"

#define LONG_PRESS MSEC(800)
/* A little over a twentieth of a second, so that no second sees 21 changes. */
#define DRAG_INTERVAL MSEC(52)

/* A finger that is, or was lately, on an item. */
struct contact {
	struct item_state *state;
	bool pressed;
	bool releasing; /* while its on_release runs */
	bool swallowed; /* it woke the screen, and does nothing else until it is lifted */
	struct timer long_press;
	struct timer page_left; /* releases the button, once the present actions have all run */

	struct timer pace; /* runs while a drag must not be reported again */
	bool dragged_on;
	uint16_t dragged_to;

	struct timer hold; /* runs while writes must wait */
	struct value held;
	uint64_t held_since; /* a revision; 0 if nothing is held */
	LIST_ENTRY(contact) link;
};

static void emit_touch(struct item_state *state, enum touch_kind kind)
{
	struct screen_event event = {
		.kind = SCREEN_TOUCH,
		.item = state->item,
		.value = &state->value,
		.touch = kind,
	};

	screen_emit(state->screen, &event);
}

static void report(struct item_state *state, enum touch_kind kind)
{
	struct value value = state->value; /* an action may set the item itself */

	emit_touch(state, kind);
	actions_run(state->screen, state->item, kind, &value);
}

static void change(struct item_state *state, uint16_t raw)
{
	struct value value = convert_from_raw(state->item, raw);

	item_state_store(state, &value);
	report(state, TOUCH_CHANGE);
}

static void on_long_press(void *context)
{
	struct contact *contact = context;

	report(contact->state, TOUCH_LONG_PRESS);
}

static void on_pace(void *context)
{
	struct contact *contact = context;

	if (!contact->dragged_on)
		return;
	contact->dragged_on = false;
	timer_start(&contact->pace, DRAG_INTERVAL);
	change(contact->state, contact->dragged_to);
}

static void on_hold_over(void *context)
{
	struct contact *contact = context;
	struct screen *screen = contact->state->screen;
	uint64_t since = contact->held_since;
	uint64_t before = screen->revision;

	if (contact->state->item->type->touch == TOUCH_DRAGGED)
		contact->swallowed = false;
	if (!since)
		return;
	contact->held_since = 0;
	item_state_store(contact->state, &contact->held);
	if (screen->revision != before) {
		bool pending = screen->shown < screen->delayed.until;

		screen->delayed.from = pending ? MIN(screen->delayed.from, since) : since;
		screen->delayed.until = screen->revision;
	}
	screen_announce(screen, SCREEN_SHOWN);
}

static const struct value button_up = { .kind = VALUE_BOOLEAN, .on = false };

static bool lift(struct contact *contact)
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
	actions_run(contact->state->screen, contact->state->item, TOUCH_RELEASE, &button_up);
	contact->releasing = false;
}

static void release(void *context)
{
	struct contact *contact = context;

	if (!lift(contact))
		return;
	emit_touch(contact->state, TOUCH_RELEASE);
	run_on_release(contact);
}

static struct contact *contact_of(struct item_state *state)
{
	struct timers *timers = state->screen->timers;

	if (state->contact)
		return state->contact;

	struct contact *contact = xcalloc(1, sizeof(*contact));

	contact->state = state;
	timer_init(&contact->long_press, timers, on_long_press, contact);
	timer_init(&contact->page_left, timers, release, contact);
	timer_init(&contact->pace, timers, on_pace, contact);
	timer_init(&contact->hold, timers, on_hold_over, contact);
	LIST_INSERT_HEAD(&state->screen->contacts, contact, link);
	state->contact = contact;
	return contact;
}

/* The panel draws a pressed button by itself, so the raw value is left alone. */
static void press(struct contact *contact)
{
	struct item_state *state = contact->state;
	struct screen_event event = { SCREEN_VALUE, .item = state->item, .value = &state->value };

	contact->pressed = true;
	timer_start(&contact->long_press, LONG_PRESS);
	/* The panel lags behind the view, so a finger can land on a page that is leaving. */
	if (state->item->page != state->screen->view.page && !state->item->look.switch_number)
		timer_soon(&contact->page_left);
	if (!state->value.on) {
		state->value.on = true;
		screen_emit(state->screen, &event);
	}
	report(state, TOUCH_PRESS);
}

static void drag(struct contact *contact, uint16_t raw)
{
	contact->dragged_on = true;
	contact->dragged_to = raw;
	if (!timer_is_running(&contact->pace))
		on_pace(contact);
}

static void touch(struct contact *contact, uint16_t raw)
{
	enum item_touch kind = contact->state->item->type->touch;

	if (kind == TOUCH_MOMENTARY && !raw && !contact->pressed)
		return;
	/* The finger is newer than whatever was waiting. */
	if (contact->held_since) {
		contact->held_since = 0;
		screen_announce(contact->state->screen, SCREEN_SHOWN);
	}
	timer_start(&contact->hold, TOUCH_HOLD);
	if (kind == TOUCH_DRAGGED)
		drag(contact, raw);
	else if (kind == TOUCH_LATCHING)
		change(contact->state, raw);
	else if (raw)
		press(contact);
	else
		release(contact);
}

static void wake(struct screen *screen)
{
	struct backlight backlight = { screen->backlight.level, true };

	idle_postpone_home(screen);
	if (screen->view.backlight == 0)
		screen_restore_backlight(screen, backlight);
	else
		idle_wake(screen);
}

void screen_report_touch(struct screen *screen, const char *name, uint16_t raw)
{
	const struct item *item = name ? layout_find_item(screen->layout, name) : NULL;
	bool dark = screen->view.backlight == 0;

	if (!item || item->type->touch == TOUCH_NEVER) {
		wake(screen);
		return;
	}

	struct contact *contact = contact_of(&screen->states[item->index]);
	bool is_release = item->type->touch == TOUCH_MOMENTARY && !raw;
	bool still_dragging =
		timer_is_running(&contact->hold) && item->type->touch == TOUCH_DRAGGED;

	/* The rest of a touch that darkened the screen must not wake it again. */
	if (!dark || !(is_release || still_dragging))
		wake(screen);
	if (dark && !is_release && !still_dragging)
		contact->swallowed = item->type->touch == TOUCH_DRAGGED;
	if (contact->swallowed)
		timer_start(&contact->hold, TOUCH_HOLD);
	else if (!dark || is_release || still_dragging)
		touch(contact, raw);
}

bool contact_hold(struct item_state *state, const struct value *value)
{
	struct contact *contact = state->contact;
	struct screen_event event = { SCREEN_VALUE_TAKEN, .item = state->item, .value = value };

	if (!contact || !timer_is_running(&contact->hold))
		return false;
	contact->held = *value;
	if (!contact->held_since)
		contact->held_since = MAX(state->screen->revision, 1);
	screen_emit(state->screen, &event);
	return true;
}

const struct value *contact_newest(const struct item_state *state)
{
	return state->contact && state->contact->held_since ? &state->contact->held : &state->value;
}

bool contacts_hold_back(const struct screen *screen, uint64_t revision)
{
	const struct contact *contact;

	LIST_FOREACH(contact, &screen->contacts, link) {
		if (contact->held_since && contact->held_since <= revision)
			return true;
	}
	return false;
}

void contact_move(struct item_state *from, struct item_state *to)
{
	struct contact *contact = from->contact;

	if (!contact)
		return;
	from->contact = NULL;
	if (to) {
		to->contact = contact;
		contact->state = to;
		if (contact->held.kind == VALUE_NUMBER)
			contact->held.number =
				CLAMP(contact->held.number, to->item->min, to->item->max);
		return;
	}
	timer_stop(&contact->long_press);
	timer_stop(&contact->page_left);
	timer_stop(&contact->pace);
	timer_stop(&contact->hold);
	LIST_REMOVE(contact, link);
	free(contact);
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
		if (lift(contact))
			run_on_release(contact);
	}
}

/* No action can replace the layout or add a contact, so the list holds still meanwhile. */
void screen_end_touches(struct screen *screen)
{
	struct contact *contact;

	LIST_FOREACH(contact, &screen->contacts, link) {
		on_pace(contact);
		release(contact);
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
