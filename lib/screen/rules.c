#include "screen/rules.h"

#include <string.h>

#include "screen/actions.h"
#include "screen/command.h"
#include "screen/internal.h"
#include "util/log.h"
#include "util/ratelimit.h"

/* From one change. A rule that undoes its own condition runs twice. */
#define MAX_RUNS_IN_REVIEW 4
#define CUT_OFF_TIME SECONDS(2)

/* A loop through the broker takes many reviews, and shows only by its pace. A far one is slower. */
static const struct ratelimit paces[] = {
	{ SECONDS(2), .burst = 128 },
	{ SECONDS(60), .burst = 600 },
};

struct rule_state {
	struct screen *screen;
	const struct rule *rule;
	enum verdict was;   /* its condition, when that was last decided */
	bool has_connected; /* it has run for this connect */
	json_t *waiting;    /* positions of the actions that found the broker or display away */
	bool may_retry;
	bool is_due; /* to run, though nothing has changed */
	struct timer interval;

	struct timer cut; /* runs while it is cut off */
	struct ratelimit paces[ARRAY_SIZE(paces)];
	uint64_t review; /* in which it last changed */
	int runs_in_review;
	enum verdict last_run;
	bool changed_since_cut; /* in a later review, and so not by its own doing */
};

static void save(struct rule_state *state)
{
	json_t *waiting = json_array_size(state->waiting) > 0 ? json_copy(state->waiting) : NULL;

	if (state->rule->kind == RULE_WHEN)
		saved_put(state->screen, SAVED_RULES, json_string_value(state->rule->key),
			  json_pack("{sb sO*}", "was", state->was == VERDICT_TRUE, "waiting",
				    waiting));
	json_decref(waiting);
}

/* What {value} stands for. */
static struct value value_of(const struct rule_state *state)
{
	const struct item *item = state->rule->when ? state->rule->when->parts->item : NULL;

	if (!item)
		return (struct value){ VALUE_BOOLEAN, .on = state->was != VERDICT_FALSE };

	const struct value *reading = item_state_reading(&state->screen->states[item->index]);

	return reading ? *reading : (struct value){ VALUE_TEXT, .text = "unknown" };
}

/* It is saved as done before it runs, so that being killed in between cannot double an action. */
static void run(struct rule_state *state, const json_t *only)
{
	const struct rule *rule = state->rule;
	struct screen *screen = state->screen;
	struct action_list list = {
		.actions = state->was == VERDICT_FALSE ? rule->else_actions : rule->do_actions,
		.owner = rule->name,
		.value = value_of(state),
		.only = only,
		.postponed = state->waiting,
	};

	json_array_clear(state->waiting);
	state->may_retry = false;
	state->last_run = state->was;
	save(state);
	screen->rules.is_running = true;
	actions_run_list(screen, &list);
	screen->rules.is_running = false;
	if (json_array_size(state->waiting) > 0)
		save(state);
}

static void retry(struct rule_state *state)
{
	if (!state->may_retry || json_array_size(state->waiting) == 0)
		return;

	json_auto_t *waiting = json_copy(state->waiting);

	run(state, waiting);
}

static void cut_off(struct rule_state *state, const char *cause)
{
	struct screen *screen = state->screen;
	struct error error;

	error_set(&error, ERROR_BUSY,
		  "the rule %s was cut off, because it %s; do rules feed each other in a loop?",
		  state->rule->name, cause);
	log_warning("%s: %s", screen->config->name, error.text);
	screen_emit(screen, &(struct screen_event){ SCREEN_RULE_CUT_OFF, .payload = error.text });
	state->changed_since_cut = false;
	memcpy(state->paces, paces, sizeof(paces));
	timer_start(&state->cut, CUT_OFF_TIME);
}

static bool keeps_pace(struct rule_state *state)
{
	for (size_t i = 0; i < ARRAY_SIZE(paces); i++) {
		if (!ratelimit_allow(&state->paces[i], timers_now(state->screen->timers)))
			return false;
	}
	return true;
}

static bool may_run(struct rule_state *state)
{
	struct screen *screen = state->screen;
	bool is_same_review = state->review == screen->review.count;

	state->review = screen->review.count;
	state->runs_in_review = is_same_review ? state->runs_in_review + 1 : 1;
	if (timer_is_running(&state->cut))
		state->changed_since_cut |= !is_same_review;
	else if (state->runs_in_review > MAX_RUNS_IN_REVIEW)
		cut_off(state, "ran again and again after one change");
	else if (!keeps_pace(state))
		cut_off(state, "ran without a pause");
	return !timer_is_running(&state->cut);
}

static void follow_condition(struct rule_state *state)
{
	enum verdict verdict = conditions_verdict(state->screen, state->rule->when);

	/* Even its waiting actions wait on, since they may no longer be wanted. */
	if (verdict == VERDICT_UNDECIDED)
		return;
	if (verdict == state->was && !state->is_due) {
		retry(state);
		return;
	}
	state->was = verdict;
	state->is_due = false;
	json_array_clear(state->waiting);
	if (may_run(state))
		run(state, NULL);
	else
		save(state);
}

static void follow(struct rule_state *state)
{
	switch (state->rule->kind) {
	case RULE_WHEN:
		follow_condition(state);
		break;
	case RULE_EVERY:
		if (state->is_due)
			run(state, NULL);
		state->is_due = false;
		break;
	case RULE_ON_CONNECT:
		if (state->has_connected) {
			retry(state);
		} else if (state->screen->rules.are_subscribed) {
			state->has_connected = true;
			run(state, NULL);
		}
		break;
	}
}

void rules_follow(struct screen *screen)
{
	for (size_t i = 0; i < screen->rules.count; i++)
		follow(screen->rules.states[i]);
}

static void on_interval(void *context)
{
	struct rule_state *state = context;
	usec_t now = timers_now(state->screen->timers);
	usec_t next = state->interval.deadline + state->rule->every;

	/* It does not drift, and after a suspend it does not catch up. */
	timer_start_at(&state->interval, next > now ? next : now + state->rule->every);
	state->is_due = true;
	review_all_soon(state->screen);
}

/* A loop dies when it is cut. What went on changing was a flood, whose last word must count. */
static void on_cut_over(void *context)
{
	struct rule_state *state = context;

	state->is_due = state->changed_since_cut && state->was != state->last_run;
	review_all_soon(state->screen);
}

void screen_retry_rules(struct screen *screen)
{
	for (size_t i = 0; i < screen->rules.count; i++)
		screen->rules.states[i]->may_retry = true;
	review_all_soon(screen);
}

void rules_await_subscriptions(struct screen *screen)
{
	screen->rules.are_subscribed = false;
	for (size_t i = 0; i < screen->rules.count; i++)
		screen->rules.states[i]->has_connected = false;
}

void screen_note_subscribed(struct screen *screen)
{
	screen->rules.are_subscribed = true;
	screen_retry_rules(screen);
	screen_review(screen);
}

static struct rule_state *state_new(struct screen *screen, const struct rule *rule)
{
	struct rule_state *state = xcalloc(1, sizeof(*state));
	json_t *saved = rule->kind == RULE_WHEN
				? saved_get(screen, SAVED_RULES, json_string_value(rule->key))
				: NULL;
	json_t *was = json_object_get(saved, "was");

	*state = (struct rule_state){
		.screen = screen,
		.was = json_is_boolean(was) ? verdict_of(json_is_true(was)) : VERDICT_UNDECIDED,
		.waiting = json_array(),
	};
	memcpy(state->paces, paces, sizeof(paces));
	json_array_extend(state->waiting, json_object_get(saved, "waiting"));
	timer_init(&state->interval, screen->timers, on_interval, state);
	timer_init(&state->cut, screen->timers, on_cut_over, state);
	if (rule->every)
		timer_start(&state->interval, rule->every);
	return state;
}

void rules_release(struct screen *screen)
{
	for (size_t i = 0; i < screen->rules.count; i++) {
		struct rule_state *state = screen->rules.states[i];

		if (!state)
			continue;
		timer_stop(&state->interval);
		timer_stop(&state->cut);
		json_decref(state->waiting);
		free(state);
	}
	free(screen->rules.states);
}

/* A device that sends only changes has to be asked for what a new source is to show. */
static bool has_new_source(const struct screen *screen, const struct layout *previous)
{
	for (size_t i = 0; previous && i < screen->layout->item_count; i++) {
		const struct item *item = &screen->layout->items[i];

		if (!item->source.topic || item->page->has_entities)
			continue;

		const struct item *old = layout_find_item(previous, item->name);

		if (!old || !item_has_same_reading(old, item))
			return true;
	}
	return false;
}

void rules_adopt_layout(struct screen *screen, const struct layout *previous)
{
	const struct layout *layout = screen->layout;
	struct rule_state **states = xcalloc(layout->rule_count, sizeof(struct rule_state *));

	for (size_t i = 0; i < layout->rule_count; i++) {
		const struct rule *rule = &layout->rules[i];
		json_t *old = previous ? json_object_get(previous->rule_indexes,
							 json_string_value(rule->key))
				       : NULL;

		states[i] = old ? screen->rules.states[json_integer_value(old)]
				: state_new(screen, rule);
		states[i]->rule = rule;
		if (old)
			screen->rules.states[json_integer_value(old)] = NULL;
	}
	rules_release(screen);
	screen->rules = (struct rules){ states, .count = layout->rule_count };
	if (layout->rule_count > 0 && has_new_source(screen, previous))
		rules_await_subscriptions(screen);
}
