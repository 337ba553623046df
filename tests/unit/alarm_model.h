/*
 * What an alarm should do, from ISA-18.2 and the manual. It shares no code with the daemon, and is
 * told only what the daemon is told.
 */
#pragma once

#include "util/timer.h"

enum model_input {
	INPUT_GOOD,
	INPUT_MARGINAL, /* within the hysteresis */
	INPUT_BAD,
	INPUT_UNKNOWN,
	INPUT_COUNT,
};

struct alarm_model {
	usec_t delay; /* the condition's "for" */
	bool is_known;
	bool is_bad;
	usec_t bad_since; /* without a break */

	bool is_decided;
	bool is_present;
	bool is_unseen;
	unsigned int changes; /* of the condition, its first decision included */
	unsigned int raisings;
};

static inline void model_decide(struct alarm_model *model, bool is_present)
{
	if (model->is_decided && model->is_present == is_present)
		return;
	model->is_decided = true;
	model->is_present = is_present;
	model->is_unseen |= is_present;
	model->changes++;
	model->raisings += is_present;
}

/* It has no timer, so call this before anything else. */
static inline void model_catch_up(struct alarm_model *model, usec_t now)
{
	if (model->is_bad && now >= model->bad_since + model->delay)
		model_decide(model, true);
}

static inline void model_feed(struct alarm_model *model, enum model_input input, usec_t now)
{
	if (!model->is_bad)
		model->bad_since = now;
	model->is_known = input != INPUT_UNKNOWN;
	model->is_bad = input == INPUT_BAD || (input == INPUT_MARGINAL && model->is_present);
	if (input != INPUT_UNKNOWN && !model->is_bad)
		model_decide(model, false);
	model_catch_up(model, now);
}

static inline void model_acknowledge(struct alarm_model *model)
{
	model->is_unseen = false;
}

static inline void model_restart(struct alarm_model *model, usec_t now)
{
	model->bad_since = now;
}

static inline const char *model_state(const struct alarm_model *model)
{
	if (model->is_present)
		return model->is_unseen ? "active" : "acknowledged";
	return model->is_unseen ? "returned" : "normal";
}
