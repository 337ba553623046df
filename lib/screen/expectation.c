/* A touch on an item with a source is only a wish, until the device's answer bears it out. */
#include <math.h>

#include "screen/internal.h"

struct expectation {
	struct timer timer; /* runs while the answer is awaited */
	struct value wanted;
	struct value before; /* to go back to, if there is no reading */
};

static bool is_awaited(const struct item_state *state)
{
	return state->expectation && timer_is_running(&state->expectation->timer);
}

static const struct value *previous(const struct item_state *state)
{
	const struct value *shown = &state->reading->shown;

	return shown->kind != VALUE_NONE ? shown : &state->expectation->before;
}

void expectation_give_up(struct item_state *state)
{
	if (!state->expectation)
		return;
	timer_stop(&state->expectation->timer);
	item_state_write(state, previous(state));
	captions_follow(state->screen, state->item);
}

static void on_time_up(void *context)
{
	expectation_give_up(context);
}

const struct value *expectation_fallback(const struct item_state *state)
{
	return is_awaited(state) ? previous(state) : NULL;
}

void expectation_prepare(struct item_state *state, bool continues)
{
	if (!state->item->source.topic)
		return;
	if (!state->expectation) {
		state->expectation = xcalloc(1, sizeof(*state->expectation));
		timer_init(&state->expectation->timer, state->screen->timers, on_time_up, state);
	} else if (continues || is_awaited(state)) {
		return;
	}
	state->expectation->before = state->value;
}

void expectation_begin(struct item_state *state, const struct value *wanted)
{
	if (!state->expectation || !state->item->source.expect_within)
		return;
	state->expectation->wanted = *wanted;
	timer_start(&state->expectation->timer, state->item->source.expect_within);
}

void expectation_extend(struct item_state *state)
{
	if (is_awaited(state))
		timer_start(&state->expectation->timer, state->item->source.expect_within);
}

void expectation_cancel(struct item_state *state)
{
	if (state->expectation)
		timer_stop(&state->expectation->timer);
}

/* A device rounds what it is sent. */
static bool agrees(const struct item *item, const struct value *wanted, const struct value *answer)
{
	double step = item->step > 0 ? item->step : convert_position_size(item);

	if (wanted->kind == VALUE_NUMBER && answer->kind == VALUE_NUMBER)
		return fabs(wanted->number - answer->number) < step / 2;
	return value_equal(wanted, answer);
}

bool expectation_holds_back(struct item_state *state, const struct value *answer)
{
	if (!is_awaited(state))
		return false;
	if (!agrees(state->item, &state->expectation->wanted, answer))
		return true;
	expectation_cancel(state);
	return false;
}

void expectation_free(struct item_state *state)
{
	expectation_cancel(state);
	free(state->expectation);
}
