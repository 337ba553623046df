#include "screen/conditions.h"

#include <string.h>

#include "screen/internal.h"

/* Nothing tells us when the clock is set or the zone changes. */
#define CLOCK_CHECK_SECONDS 5
/* For a reading with no time limit of its own: enough to connect and get a retained message. */
#define ARRIVAL_SECONDS 5

/* By verdict, as they are saved. */
static const char letters[] = "?FT";

struct part_state {
	enum verdict last; /* that was decided */
	bool is_waiting;   /* it holds, and its delay has begun */
	struct timer delay;
	struct timer arrival; /* runs while its reading has time to arrive */
};

struct condition_state {
	struct screen *screen;
	const struct condition *condition;
	enum verdict verdict;
	unsigned int onsets;
	bool is_outdated;
	bool has_news; /* the last verdict of a part has changed, and is yet to be saved */
	SLIST_ENTRY(condition_state) link;
	size_t part_count;
	struct part_state parts[];
};

static void outdate(void *context)
{
	struct condition_state *state = context;

	if (state->is_outdated)
		return;
	state->is_outdated = true;
	SLIST_INSERT_HEAD(&state->screen->conditions.outdated, state, link);
	review_soon(state->screen);
}

void conditions_follow(struct screen *screen, const struct item *item)
{
	for (size_t i = 0; i < item->condition_count; i++)
		outdate(screen->conditions.states[item->conditions[i]->index]);
}

static enum verdict judge_unknown(struct condition_state *state, size_t index)
{
	const struct item *item = state->condition->parts[index].item;
	const struct item_state *item_state = &state->screen->states[item->index];
	struct timer *arrival = &state->parts[index].arrival;
	bool is_known = item_state_reading(item_state) != NULL;

	if (is_known || (item_state->reading && reading_is_reported_absent(item_state->reading)))
		timer_stop(arrival);
	return timer_is_running(arrival) ? VERDICT_UNDECIDED : verdict_of(!is_known);
}

static enum verdict judge_part(struct condition_state *state, size_t index);

/* Every part is judged, even when the result is clear, so that their delays run. */
static enum verdict judge_inner_parts(struct condition_state *state, size_t index,
				      enum verdict decisive, enum verdict otherwise)
{
	const struct condition_part *parts = state->condition->parts;
	enum verdict result = otherwise;

	for (size_t i = index + 1; i < index + parts[index].size; i += parts[i].size) {
		enum verdict verdict = judge_part(state, i);

		if (result != decisive && verdict != otherwise)
			result = verdict;
	}
	return result;
}

static enum verdict opposite(enum verdict verdict)
{
	return verdict == VERDICT_UNDECIDED ? verdict : verdict_of(verdict == VERDICT_FALSE);
}

static enum verdict judge_without_delay(struct condition_state *state, size_t index)
{
	const struct condition_part *part = &state->condition->parts[index];
	const struct day_time *time = &state->screen->conditions.time;
	const struct value *reading;

	switch (part->kind) {
	case CONDITION_IS:
	case CONDITION_BETWEEN:
		reading = item_state_reading(&state->screen->states[part->item->index]);
		return reading ? condition_compare(part, reading,
						   state->parts[index].last == VERDICT_TRUE)
			       : VERDICT_UNDECIDED;
	case CONDITION_IS_UNKNOWN:
		return judge_unknown(state, index);
	case CONDITION_TIME:
		return time->is_known ? verdict_of(day_time_is_in(time, part->span))
				      : VERDICT_UNDECIDED;
	case CONDITION_ALL:
		return judge_inner_parts(state, index, VERDICT_FALSE, VERDICT_TRUE);
	case CONDITION_ANY:
		return judge_inner_parts(state, index, VERDICT_TRUE, VERDICT_FALSE);
	case CONDITION_NOT:
		return opposite(judge_part(state, index + 1));
	}
	return VERDICT_UNDECIDED;
}

static enum verdict judge_part(struct condition_state *state, size_t index)
{
	struct part_state *part = &state->parts[index];
	usec_t delay = state->condition->parts[index].delay;
	enum verdict verdict = judge_without_delay(state, index);

	if (delay && verdict == VERDICT_TRUE && part->last != VERDICT_TRUE) {
		if (!part->is_waiting)
			timer_start(&part->delay, delay);
		part->is_waiting = true;
		if (timer_is_running(&part->delay))
			return part->last;
	}
	part->is_waiting = false;
	timer_stop(&part->delay);
	if (verdict != VERDICT_UNDECIDED && verdict != part->last) {
		part->last = verdict;
		state->has_news = true;
	}
	return verdict;
}

static void save(struct condition_state *state)
{
	char saved[MAX_CONDITION_PARTS + 1] = "";

	for (size_t i = 0; i < state->part_count; i++)
		saved[i] = letters[state->parts[i].last];
	saved_put(state->screen, SAVED_CONDITIONS, json_string_value(state->condition->key),
		  json_string(saved));
	state->has_news = false;
}

bool conditions_judge(struct screen *screen)
{
	struct condition_state *state;
	bool changed = false;

	while ((state = SLIST_FIRST(&screen->conditions.outdated))) {
		enum verdict verdict = judge_part(state, 0);

		SLIST_REMOVE_HEAD(&screen->conditions.outdated, link);
		state->is_outdated = false;
		changed |= verdict != state->verdict;
		state->onsets +=
			verdict == VERDICT_TRUE && verdict != state->verdict && state->has_news;
		state->verdict = verdict;
		if (state->has_news)
			save(state);
	}
	return changed;
}

enum verdict conditions_verdict(const struct screen *screen, const struct condition *condition)
{
	return screen->conditions.states[condition->index]->verdict;
}

enum verdict conditions_last_verdict(const struct screen *screen, const struct condition *condition)
{
	return screen->conditions.states[condition->index]->parts->last;
}

unsigned int conditions_count_onsets(const struct screen *screen, const struct condition *condition)
{
	return screen->conditions.states[condition->index]->onsets;
}

/* Returns the seconds until the clock must be looked at again for it, or 0 if it has no times. */
static int follow_time(struct condition_state *state, const struct day_time *before)
{
	const struct day_time *now = &state->screen->conditions.time;
	int seconds = 0;

	for (size_t i = 0; i < state->part_count; i++) {
		const struct condition_part *part = &state->condition->parts[i];

		if (part->kind != CONDITION_TIME)
			continue;
		if (now->is_known != before->is_known ||
		    day_time_is_in(now, part->span) != day_time_is_in(before, part->span))
			outdate(state);
		seconds = MIN(seconds ? seconds : CLOCK_CHECK_SECONDS,
			      day_time_until_edge(now, part->span));
	}
	return seconds;
}

static void on_clock(void *context)
{
	struct screen *screen = context;
	struct conditions *conditions = &screen->conditions;
	struct day_time before = conditions->time;
	usec_t now = timers_realtime(screen->timers);
	int soonest = 0;

	conditions->time = day_time_at(now / SECONDS(1));
	for (size_t i = 0; i < conditions->count; i++) {
		int seconds = follow_time(conditions->states[i], &before);

		if (seconds && (!soonest || seconds < soonest))
			soonest = seconds;
	}
	if (soonest)
		timer_start(&conditions->clock, SECONDS(soonest) - now % SECONDS(1));
}

static struct condition_state *state_new(struct screen *screen, const struct condition *condition)
{
	struct condition_state *state =
		xcalloc(1, sizeof(*state) + condition->part_count * sizeof(*state->parts));
	json_t *saved = saved_get(screen, SAVED_CONDITIONS, json_string_value(condition->key));
	bool fits = json_string_length(saved) == condition->part_count;

	state->screen = screen;
	state->part_count = condition->part_count;
	for (size_t i = 0; i < state->part_count; i++) {
		const char *letter = fits ? strchr(letters, json_string_value(saved)[i]) : NULL;

		state->parts[i].last =
			letter && *letter ? (enum verdict)(letter - letters) : VERDICT_UNDECIDED;
		timer_init(&state->parts[i].delay, screen->timers, outdate, state);
		timer_init(&state->parts[i].arrival, screen->timers, outdate, state);
	}
	return state;
}

void conditions_release(struct screen *screen)
{
	struct conditions *conditions = &screen->conditions;

	for (size_t i = 0; i < conditions->count; i++) {
		struct condition_state *state = conditions->states[i];

		for (size_t j = 0; state && j < state->part_count; j++) {
			timer_stop(&state->parts[j].delay);
			timer_stop(&state->parts[j].arrival);
		}
		free(state);
	}
	free(conditions->states);
	timer_stop(&conditions->clock);
	SLIST_INIT(&conditions->outdated);
}

/* Takes it out of the screen's present ones. NULL if `previous` lacks it. */
static struct condition_state *take_state(struct screen *screen, const struct layout *previous,
					  const json_t *key)
{
	json_t *index =
		previous ? json_object_get(previous->condition_indexes, json_string_value(key))
			 : NULL;
	struct condition_state *state =
		index ? screen->conditions.states[json_integer_value(index)] : NULL;

	if (state)
		screen->conditions.states[json_integer_value(index)] = NULL;
	return state;
}

/* Nothing could reach us while we were not running, so that silence is no sign of a fault. */
static void await_readings(struct condition_state *state, bool is_new)
{
	for (size_t i = 0; i < state->part_count; i++) {
		const struct condition_part *part = &state->condition->parts[i];

		if (part->kind != CONDITION_IS_UNKNOWN ||
		    timer_is_running(&state->parts[i].arrival))
			continue;

		const struct item *item = part->item;
		const struct reading *reading = state->screen->states[item->index].reading;
		int seconds = MAX(item->stale_after, item->source.availability.stale_after);

		if (is_new || (reading && !reading_is_decided(reading) &&
			       state->parts[i].last != VERDICT_TRUE))
			timer_start(&state->parts[i].arrival,
				    SECONDS(seconds ? seconds : ARRIVAL_SECONDS));
	}
}

void conditions_adopt_layout(struct screen *screen, const struct layout *previous)
{
	const struct layout *layout = screen->layout;
	struct condition_state **states =
		xcalloc(layout->condition_count, sizeof(struct condition_state *));

	for (size_t i = 0; i < layout->condition_count; i++) {
		states[i] = take_state(screen, previous, layout->conditions[i]->key);

		bool is_new = !states[i];

		if (is_new)
			states[i] = state_new(screen, layout->conditions[i]);
		states[i]->condition = layout->conditions[i];
		states[i]->is_outdated = false;
		if (layout->conditions[i]->awaits_readings)
			await_readings(states[i], is_new);
	}
	conditions_release(screen);
	screen->conditions.states = states;
	screen->conditions.count = layout->condition_count;
	for (size_t i = 0; i < layout->condition_count; i++)
		outdate(states[i]);
	on_clock(screen);
	conditions_judge(screen);
}

void conditions_init(struct screen *screen)
{
	timer_init(&screen->conditions.clock, screen->timers, on_clock, screen);
}
