/* What a finger does to an item, and the writes that wait while a finger is on it. */
#include "screen/actions.h"
#include "screen/internal.h"
#include "screen/persist.h"

#define LONG_PRESS MSEC(800)
/* A little over a twentieth of a second, so that no second sees 21 changes. */
#define DRAG_INTERVAL MSEC(52)
#define SETTLE_TIME MSEC(300)
/* An item that is added to runs its actions. One that those add to does not. */
#define MAX_ADD_DEPTH 1

/* A finger that is, or was lately, on an item. */
struct contact {
	struct item_state *state;
	bool pressed;
	bool releasing;		  /* while its on_release runs */
	bool swallowed;		  /* it woke the screen, and does nothing else until it is lifted */
	enum press_end press_end; /* if the button were taken away now */
	struct timer long_press;
	struct timer page_left; /* releases the button, once the present actions have all run */

	struct timer pace; /* runs while a drag must not be reported again */
	bool dragged_on;
	uint16_t dragged_to;
	bool drag_reported;
	struct timer settle; /* runs until the slider has rested */
	int settle_depth;    /* the least add depth of the changes that it waits for */
	bool lost;	     /* the last change did not reach the device */

	struct timer hold; /* runs while writes must wait */
	struct value held;
	uint64_t held_since; /* a revision; 0 if nothing is held */
	LIST_ENTRY(contact) link;
};

/* Returns false if the broker was not told. */
static bool emit_touch(struct contact *contact, enum touch_kind kind)
{
	bool dropped = false;
	struct screen_event event = {
		.kind = SCREEN_TOUCH,
		.item = contact->state->item,
		.value = &contact->state->value,
		.touch = kind,
		.press_end = contact->press_end,
		.dropped = &dropped,
	};

	screen_emit(contact->state->screen, &event);
	return !dropped;
}

/* Returns false if something that was meant for a device was not sent. */
static bool run_actions(struct contact *contact, enum touch_kind kind, struct value value,
			int depth)
{
	struct screen *screen = contact->state->screen;
	const struct item *item = contact->state->item;
	int outer_depth = screen->add_depth;

	if (depth > MAX_ADD_DEPTH)
		return !item->actions[kind];
	screen->add_depth = depth;

	bool sent = actions_run(screen, item, kind, &value);

	screen->add_depth = outer_depth;
	return sent;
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
	if (!contact->state->item->actions[TOUCH_SETTLE])
		return;
	expectation_extend(contact->state);
	note_sent(contact,
		  run_actions(contact, TOUCH_SETTLE, contact->state->value, contact->settle_depth));
}

static void await_rest(struct contact *contact, int depth)
{
	if (!timer_is_running(&contact->settle) || depth < contact->settle_depth)
		contact->settle_depth = depth;
	timer_start(&contact->settle, SETTLE_TIME);
}

static void change(struct contact *contact, const struct value *value, int depth)
{
	struct item_state *state = contact->state;
	const struct item *item = state->item;

	expectation_begin(state, value);
	item_state_store(state, value);
	/* With no source, a finger sets the item as a command would. */
	if (item->stale_after && !item->source.topic)
		reading_take(state->reading, value, &(struct error){ 0 });

	bool told = emit_touch(contact, TOUCH_CHANGE);

	note_sent(contact, run_actions(contact, TOUCH_CHANGE, *value, depth) && told);
	if (item->type->touch != TOUCH_DRAGGED) {
		contact->settle_depth = depth;
		on_settled(contact);
	}
}

static void on_long_press(void *context)
{
	struct contact *contact = context;

	contact->press_end = PRESS_LONG;
	emit_touch(contact, TOUCH_LONG_PRESS);
	run_actions(contact, TOUCH_LONG_PRESS, contact->state->value, 0);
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
		expectation_extend(state);
		/* Each move drops what was waiting, and so also the way back. */
		if (contact->lost)
			expectation_give_up(state);
		return;
	}
	contact->drag_reported = true;
	timer_start(&contact->pace, DRAG_INTERVAL);
	change(contact, &value, 0);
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
	run_actions(contact, TOUCH_RELEASE, button_up, 0);
	contact->releasing = false;
}

static void release(void *context)
{
	struct contact *contact = context;

	if (!lift(contact))
		return;
	emit_touch(contact, TOUCH_RELEASE);
	run_on_release(contact);
	if (contact->press_end == PRESS_TAP)
		run_actions(contact, TOUCH_TAP, button_up, 0);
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
	timer_init(&contact->settle, timers, on_settled, contact);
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
	emit_touch(contact, TOUCH_PRESS);
	run_actions(contact, TOUCH_PRESS, state->value, 0);
	run_actions(contact, TOUCH_SETTLE, state->value, 0);
	/* A button whose press takes it away can never be held, so that press is a tap. */
	if (state->screen->view.page != shown)
		contact->press_end = PRESS_TAP;
}

static void drag(struct contact *contact, uint16_t raw)
{
	contact->dragged_on = true;
	contact->dragged_to = raw;
	await_rest(contact, 0);
	if (!timer_is_running(&contact->pace))
		on_pace(contact);
}

/* The finger is newer than whatever was waiting. */
static void begin_hold(struct contact *contact)
{
	if (contact->state->item->type->touch != TOUCH_MOMENTARY)
		expectation_prepare(contact->state, timer_is_running(&contact->hold));
	if (contact->held_since) {
		contact->held_since = 0;
		screen_announce(contact->state->screen, SCREEN_SHOWN);
	}
	timer_start(&contact->hold, TOUCH_HOLD);
}

static void touch(struct contact *contact, uint16_t raw)
{
	enum item_touch kind = contact->state->item->type->touch;

	if (kind == TOUCH_MOMENTARY && !raw && !contact->pressed)
		return;
	begin_hold(contact);
	if (kind == TOUCH_DRAGGED) {
		drag(contact, raw);
	} else if (kind == TOUCH_LATCHING) {
		change(contact, &(struct value){ VALUE_BOOLEAN, .on = raw != 0 }, 0);
	} else if (raw) {
		press(contact);
	} else {
		if (contact->press_end != PRESS_LONG)
			contact->press_end = PRESS_TAP;
		release(contact);
	}
}

void contact_imitate(struct item_state *state, const struct value *value)
{
	struct contact *contact = contact_of(state);
	int depth = state->screen->add_depth + 1;

	begin_hold(contact);
	if (state->item->type->touch == TOUCH_DRAGGED)
		await_rest(contact, depth);
	change(contact, value, depth);
}

void screen_report_press_cut(struct screen *screen, const char *name)
{
	const struct item *item = layout_find_item(screen->layout, name);

	if (item && screen->states[item->index].contact)
		release(screen->states[item->index].contact);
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
		/* What was waiting has been carried over as the item's value. */
		contact->held_since = 0;
		return;
	}
	timer_stop(&contact->long_press);
	timer_stop(&contact->page_left);
	timer_stop(&contact->pace);
	timer_stop(&contact->settle);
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

/* No action can replace the layout. One can add a contact, but only at the head of the list. */
void screen_end_touches(struct screen *screen)
{
	struct contact *contact;

	LIST_FOREACH(contact, &screen->contacts, link) {
		on_pace(contact);
		release(contact);
	}
	/* An on_settle can add to a slider, which then has to settle too. */
	for (int depth = 0; depth <= MAX_ADD_DEPTH + 1; depth++) {
		LIST_FOREACH(contact, &screen->contacts, link) {
			if (timer_is_running(&contact->settle))
				on_settled(contact);
		}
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
