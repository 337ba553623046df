#include "screen/reading.h"

#include "screen/command.h"
#include "screen/internal.h"

static const struct value unknown = { .kind = VALUE_NONE };

static bool is_available(const struct reading *reading)
{
	return !reading->offline && !age_is_over(&reading->silence);
}

bool reading_is_known(const struct reading *reading)
{
	return reading->last.kind != VALUE_NONE && !age_is_over(&reading->age) &&
	       is_available(reading);
}

bool reading_is_decided(const struct reading *reading)
{
	return reading->heard || age_is_over(&reading->age) || !is_available(reading);
}

bool reading_is_reported_absent(const struct reading *reading)
{
	return (reading->heard && reading->last.kind == VALUE_NONE && !reading->age.restored) ||
	       (reading->offline && !reading->silence.restored);
}

enum conversion reading_work_out(struct reading *reading, struct error *error)
{
	const struct item *item = reading->state->item;
	bool known = reading_is_known(reading);
	enum conversion conversion =
		known ? convert_from_reading(item, &reading->last, &reading->shown, error)
		      : CONVERTED;

	reading->shows_placeholder = false;
	if (known && conversion <= CONVERTED_CUT)
		return conversion;
	reading->shows_placeholder =
		reading_is_decided(reading) && convert_placeholder(item, &reading->shown);
	if (!reading->shows_placeholder)
		reading->shown = unknown;
	return conversion;
}

/* Either kind of event has the reading saved. */
static void announce(struct reading *reading, enum screen_event_kind kind)
{
	age_note_saved(&reading->age);
	age_note_saved(&reading->silence);
	screen_emit(reading->state->screen,
		    &(struct screen_event){ .kind = kind, .item = reading->state->item });
}

static enum conversion show(struct reading *reading, struct error *error)
{
	enum conversion conversion = reading_work_out(reading, error);
	const struct value *known = reading_is_known(reading) ? &reading->shown : &unknown;

	if (!expectation_holds_back(reading->state, known) && reading->shown.kind != VALUE_NONE)
		item_state_write(reading->state, &reading->shown);
	return conversion;
}

static void on_change(void *context)
{
	struct error unused;

	show(context, &unused);
	announce(context, SCREEN_READING);
}

struct reading *reading_new(struct item_state *state)
{
	const struct item *item = state->item;
	struct timers *timers = state->screen->timers;

	/* A value stops at its limits, and what a caption or a condition makes of it must not. */
	bool is_read = (item->is_shown || item->condition_count > 0) &&
		       (item_is_bar(item) || (item->type->id == ITEM_NUMBER && !item->is_added_to));

	/* A text keeps what it was given, so that an edited format can be applied to that. */
	if (!item_has_reading(item) && !item->format && !is_read)
		return NULL;

	struct reading *reading = xcalloc(1, sizeof(*reading));

	reading->state = state;
	reading->base = reading_base(item);
	reading->may_be_back = true;
	age_init(&reading->age, timers, item->stale_after, on_change, reading);
	age_init(&reading->silence, timers, item->source.availability.stale_after, on_change,
		 reading);
	return reading;
}

void reading_free(struct reading *reading)
{
	if (!reading)
		return;
	timer_stop(&reading->age.timer);
	timer_stop(&reading->silence.timer);
	json_decref(reading->base);
	free(reading);
}

/* FNV-1a, 32 bits, and never 0. It is saved. */
static uint32_t hash(const struct value *value)
{
	struct value_text printed = value_print(value);
	uint32_t sum = 0x811C9DC5;

	for (const char *byte = printed.text; *byte; byte++)
		sum = (sum ^ (uint8_t)*byte) * 0x01000193;
	return sum | 1;
}

static enum conversion take_news(struct reading *reading, const struct value *value, bool live,
				 struct error *error)
{
	bool was_known = reading_is_known(reading);
	bool differs = !reading->heard || !value_equal(value, &reading->last);

	reading->heard = true;
	reading->last = *value;
	age_renew(&reading->age);
	/* An "online" that is not retained, such as Home Assistant's, may have been missed. */
	if (live && reading->may_be_back)
		reading->offline = false;

	enum conversion conversion = show(reading, error);

	if (reading_is_known(reading) != was_known || (differs && was_known))
		announce(reading, SCREEN_READING);
	else if (differs || age_needs_saving(&reading->age))
		announce(reading, SCREEN_READING_AGE);
	return conversion;
}

enum conversion reading_take(struct reading *reading, const struct value *value,
			     struct error *error)
{
	return take_news(reading, value, true, error);
}

/*
 * A broker does not say how old a retained message is. One that says what we have may be of any
 * age. So may one that says what the last replay did: later messages need not have been retained.
 */
enum conversion reading_take_replay(struct reading *reading, const struct value *value,
				    struct error *error)
{
	bool is_same = reading->heard && value_equal(value, &reading->last);
	bool was_replayed = reading->replayed == hash(value);

	reading->replayed = hash(value);
	/* A source that sends only changes may have gone back, and would never say so again. */
	if (!is_same && !(was_replayed && reading->age.limit))
		return take_news(reading, value, false, error);

	/* It undoes a touch that went unanswered. A graph would get one point too many. */
	enum conversion conversion =
		reading->state->item->type->id == ITEM_GRAPH ? CONVERTED : show(reading, error);

	announce(reading, SCREEN_READING_AGE);
	return conversion;
}

void reading_take_availability(struct reading *reading, bool online, bool replayed)
{
	bool was_available = is_available(reading);
	bool differs = !reading->availability_heard || reading->offline == online;

	if (!replayed || differs)
		age_renew(&reading->silence);
	reading->availability_heard = true;
	reading->may_be_back = false;
	reading->offline = !online;
	if (is_available(reading) != was_available)
		on_change(reading);
	else if (age_needs_saving(&reading->silence) || differs)
		announce(reading, SCREEN_READING_AGE);
}

void screen_note_reconnect(struct screen *screen)
{
	rules_await_subscriptions(screen);
	for (size_t i = 0; i < screen->layout->item_count; i++) {
		if (screen->states[i].reading)
			screen->states[i].reading->may_be_back = true;
	}
}

const struct value *screen_reading(const struct screen *screen, const struct item *item)
{
	const struct reading *reading = screen->states[item->index].reading;

	return reading_is_known(reading) ? &reading->last : &unknown;
}

const struct value *screen_reading_shown(const struct screen *screen, const struct item *item)
{
	const struct reading *reading = screen->states[item->index].reading;

	return reading_is_known(reading) && !reading->shows_placeholder ? &reading->shown
									: &unknown;
}

usec_t screen_reading_age(const struct screen *screen, const struct item *item)
{
	const struct reading *reading = screen->states[item->index].reading;

	return reading->last.kind == VALUE_NONE ? -1 : age_get(&reading->age);
}
