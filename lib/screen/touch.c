/* Takes the panel's touches to their items, and holds back writes while a finger is there. */
#include "screen/actions.h"
#include "screen/command.h"
#include "screen/contact.h"
#include "screen/persist.h"

bool contact_emit(struct contact *contact, enum touch_kind kind)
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

bool contact_run_actions(struct contact *contact, enum touch_kind kind, struct value value,
			 int depth)
{
	struct screen *screen = contact->state->screen;
	const struct item *item = contact->state->item;
	int outer_depth = screen->add_depth;

	if (depth > MAX_ADD_DEPTH)
		return !item->actions[kind];
	/* The buttons of a stepper are part of it, and so no level of their own. */
	screen->add_depth = depth - (item->internal && item->type->touch == TOUCH_MOMENTARY);

	bool sent = actions_run(screen, item, kind, &value);

	screen->add_depth = outer_depth;
	return sent;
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

static struct contact *contact_of(struct item_state *state)
{
	struct timers *timers = state->screen->timers;

	if (state->contact)
		return state->contact;

	struct contact *contact = xcalloc(1, sizeof(*contact));

	contact->state = state;
	button_init(contact);
	change_init(contact);
	timer_init(&contact->hold, timers, on_hold_over, contact);
	LIST_INSERT_HEAD(&state->screen->contacts, contact, link);
	state->contact = contact;
	return contact;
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

/* Returns true if the item has a question, which has to be answered before the value counts. */
static bool propose(struct item_state *state, struct value value)
{
	if (!state->item->confirm || state->screen->rules.is_running)
		return false;
	question_propose(state, &value, change_settle_time(state->item));
	return true;
}

static void touch(struct contact *contact, uint16_t raw)
{
	struct item_state *state = contact->state;
	enum item_touch kind = state->item->type->touch;
	struct value position = kind == TOUCH_DRAGGED
					? convert_from_raw(state->item, raw)
					: (struct value){ VALUE_BOOLEAN, .on = raw != 0 };

	if (kind == TOUCH_MOMENTARY && !raw) {
		if (!contact->pressed)
			return;
	} else if (!guards_allow_touch(state->screen, state->item) || propose(state, position)) {
		return;
	}
	begin_hold(contact);
	if (kind == TOUCH_DRAGGED)
		change_drag(contact, raw);
	else if (kind == TOUCH_LATCHING)
		change_to(contact, &position, 0);
	else if (raw)
		button_press(contact);
	else
		button_lift(contact);
}

static void change_at_depth(struct item_state *state, const struct value *value, int depth)
{
	struct contact *contact = contact_of(state);

	begin_hold(contact);
	change_to(contact, value, depth);
}

void contact_imitate(struct item_state *state, const struct value *value)
{
	if (!propose(state, *value))
		change_at_depth(state, value, state->screen->add_depth + 1);
}

void contact_enter(struct item_state *state, const struct value *value)
{
	if (!propose(state, *value))
		change_at_depth(state, value, 0);
}

void contact_confirm(struct item_state *state, const struct value *value)
{
	struct contact *contact = contact_of(state);

	begin_hold(contact);
	if (state->item->type->touch == TOUCH_MOMENTARY) {
		button_press(contact);
		/* A rule may be waiting for the press. It must not cut the tap short. */
		contact->press_end = PRESS_TAP;
		screen_review(state->screen);
		button_lift(contact);
	} else {
		change_to(contact, value, 0);
		change_settle(contact);
	}
}

static void wake(struct screen *screen)
{
	struct backlight backlight = { screen->backlight.level, .on = true };

	idle_postpone_home(screen);
	if (screen->view.backlight == 0)
		screen_restore_backlight(screen, backlight);
	else
		idle_wake(screen);
}

const struct item *screen_find_touched(const struct screen *screen, const char *name)
{
	const struct item *item = layout_find_item(screen->layout, name);

	return item ? item : overlay_find_key(screen->view.page, name);
}

static void take_touch(struct screen *screen, const char *name, uint16_t raw)
{
	const struct item *item = name ? screen_find_touched(screen, name) : NULL;
	bool dark = screen->view.backlight == 0;

	if (!item || item->type->touch == TOUCH_NEVER || item->page->is_overlay ||
	    item_type_needs_buttons(item->type)) {
		wake(screen);
		if (item && item->page->is_overlay && raw)
			overlay_press(screen, item);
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

void screen_report_touch(struct screen *screen, const char *name, uint16_t raw)
{
	take_touch(screen, name, raw);
	screen_review(screen);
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

bool contacts_are_busy(const struct screen *screen)
{
	const struct contact *contact;

	LIST_FOREACH(contact, &screen->contacts, link) {
		if (contact->pressed || timer_is_running(&contact->hold) ||
		    timer_is_running(&contact->settle) || expectation_fallback(contact->state))
			return true;
	}
	return false;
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

void contacts_follow_guards(struct screen *screen)
{
	struct contact *contact;

	LIST_FOREACH(contact, &screen->contacts, link) {
		const struct item *item = contact->state->item;

		if ((!item->enabled && !item->visible) || guards_allow_touch(screen, item))
			continue;
		change_report_drag(contact);
		change_settle(contact);
		button_release(contact);
	}
}

/* No action can replace the layout. One can add a contact, but only at the head of the list. */
void screen_end_touches(struct screen *screen)
{
	struct contact *contact;

	LIST_FOREACH(contact, &screen->contacts, link) {
		change_report_drag(contact);
		button_release(contact);
	}
	/* An on_settle can add to a slider, which then has to settle too. */
	for (int depth = 0; depth <= MAX_ADD_DEPTH + 1; depth++) {
		LIST_FOREACH(contact, &screen->contacts, link)
			change_settle(contact);
	}
	screen_review(screen);
}
