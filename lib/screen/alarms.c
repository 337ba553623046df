#include "screen/alarms.h"

#include <string.h>

#include "screen/internal.h"
#include "util/log.h"
#include "util/suggest.h"

struct alarm_status {
	enum alarm_state state;
	bool has_sounded;    /* since it last became active */
	unsigned int onsets; /* of its condition, as last seen */
};

static const struct {
	const char *name;
	enum alarm_state when_true;
	enum alarm_state when_false;
	enum alarm_state when_acknowledged;
} states[ALARM_STATE_COUNT] = {
	[ALARM_NORMAL] = { "normal", ALARM_ACTIVE, ALARM_NORMAL, ALARM_NORMAL },
	[ALARM_ACTIVE] = { "active", ALARM_ACTIVE, ALARM_RETURNED, ALARM_ACKNOWLEDGED },
	[ALARM_ACKNOWLEDGED] = { "acknowledged", ALARM_ACKNOWLEDGED, ALARM_NORMAL,
				 ALARM_ACKNOWLEDGED },
	[ALARM_RETURNED] = { "returned", ALARM_ACTIVE, ALARM_RETURNED, ALARM_NORMAL },
};

const char *alarm_state_name(enum alarm_state state)
{
	return states[state].name;
}

enum alarm_state screen_alarm_state(const struct screen *screen, const struct alarm *alarm)
{
	return screen->alarms[alarm->index].state;
}

static bool awaits_acknowledgement(enum alarm_state state)
{
	return states[state].when_acknowledged != state;
}

/* A new reference: what an acknowledgement is of. */
static json_t *base_of(const struct alarm *alarm)
{
	return json_sprintf("%s %s", alarm_priority_name(alarm->priority),
			    json_string_value(alarm->when->key));
}

static void save(struct screen *screen, const struct alarm *alarm)
{
	const struct alarm_status *status = &screen->alarms[alarm->index];

	saved_put(screen, SAVED_ALARMS, alarm->name,
		  status->state == ALARM_NORMAL
			  ? NULL
			  : json_pack("{ss sb so}", "state", alarm_state_name(status->state),
				      "sounded", status->has_sounded, "base", base_of(alarm)));
}

static void enter(struct screen *screen, const struct alarm *alarm, enum alarm_state state)
{
	struct alarm_status *status = &screen->alarms[alarm->index];
	enum alarm_state before = status->state;

	if (state == before)
		return;
	status->state = state;
	status->has_sounded &= state != ALARM_ACTIVE;
	save(screen, alarm);
	/* The other steps need a person, so an alarm that flaps cannot wear the disk. */
	if (!awaits_acknowledgement(state) || !awaits_acknowledgement(before))
		saved_hurry(screen);
	log_message(state == ALARM_ACTIVE ? LOG_LEVEL_WARNING : LOG_LEVEL_INFO,
		    "%s: alarm %s is %s: %s", screen->config->name, alarm->name,
		    alarm_state_name(state), alarm->text);
	screen_emit(screen, &(struct screen_event){ SCREEN_ALARM, .alarm = alarm });
}

void alarms_follow(struct screen *screen)
{
	for (size_t i = 0; i < screen->layout->alarm_count; i++) {
		const struct alarm *alarm = &screen->layout->alarms[i];
		enum verdict verdict = conditions_verdict(screen, alarm->when);
		unsigned int onsets = conditions_count_onsets(screen, alarm->when);
		bool is_new_onset = onsets != screen->alarms[i].onsets;
		enum alarm_state state = screen->alarms[i].state;

		screen->alarms[i].onsets = onsets;
		/* An acknowledgement does not cover a new onset. */
		if (verdict == VERDICT_TRUE && is_new_onset)
			enter(screen, alarm, states[ALARM_NORMAL].when_true);
		else if (verdict == VERDICT_TRUE)
			enter(screen, alarm, states[state].when_true);
		else if (verdict != VERDICT_UNDECIDED)
			enter(screen, alarm, states[state].when_false);
	}
	alarm_page_follow(screen);
}

void alarm_acknowledge(struct screen *screen, const struct alarm *alarm)
{
	enter(screen, alarm, states[screen_alarm_state(screen, alarm)].when_acknowledged);
	alarm_page_follow(screen);
}

bool screen_acknowledge(struct screen *screen, json_t *input, struct error *error)
{
	const struct layout *layout = screen->layout;
	struct value_text name = input_print(input);
	const struct alarm *alarm = layout_find_alarm(layout, name.text);
	struct suggestion suggestion = { .typed = name.text };

	if (alarm) {
		alarm_acknowledge(screen, alarm);
		return true;
	}
	for (size_t i = 0; i < layout->alarm_count; i++)
		suggestion_consider(&suggestion, layout->alarms[i].name);
	return error_set(error, ERROR_UNKNOWN_ALARM, "there is no alarm \"%.64s\"%s", name.text,
			 suggestion_print(&suggestion).text);
}

bool alarm_wants_sound(const struct screen *screen, const struct alarm *alarm)
{
	return awaits_acknowledgement(screen_alarm_state(screen, alarm)) &&
	       (alarm->priority == PRIORITY_ALARM || !screen->alarms[alarm->index].has_sounded);
}

void alarm_note_sounded(struct screen *screen, const struct alarm *alarm)
{
	if (screen->alarms[alarm->index].has_sounded)
		return;
	screen->alarms[alarm->index].has_sounded = true;
	save(screen, alarm);
}

static void restore(struct screen *screen, const struct alarm *alarm)
{
	const json_t *saved = saved_get(screen, SAVED_ALARMS, alarm->name);
	const char *name = json_string_value(json_object_get(saved, "state"));
	struct alarm_status *status = &screen->alarms[alarm->index];
	json_auto_t *base = base_of(alarm);

	status->onsets = conditions_count_onsets(screen, alarm->when);
	status->has_sounded = json_is_true(json_object_get(saved, "sounded"));
	for (enum alarm_state state = 0; name && state < ALARM_STATE_COUNT; state++) {
		if (strcmp(name, states[state].name) == 0)
			status->state = state;
	}
	/* Nobody has acknowledged what an edited alarm now stands for. */
	if (status->state == ALARM_ACKNOWLEDGED &&
	    !json_equal(base, json_object_get(saved, "base"))) {
		log_info("%s: alarm %s was edited, and is no longer acknowledged",
			 screen->config->name, alarm->name);
		status->state = ALARM_NORMAL;
		save(screen, alarm);
	}
}

void alarms_adopt_layout(struct screen *screen)
{
	const struct layout *layout = screen->layout;

	alarms_release(screen);
	screen->alarms = xcalloc(layout->alarm_count, sizeof(*screen->alarms));
	for (size_t i = 0; i < layout->alarm_count; i++)
		restore(screen, &layout->alarms[i]);
}

void alarms_release(struct screen *screen)
{
	free(screen->alarms);
}
