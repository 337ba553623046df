/*
 * A digit that picks the display, then a script that may also have "restart" and "clock N".
 * Whatever happens, an alarm keeps to its life cycle, and only an acknowledgement ends its showing.
 */
#include "screen/alarms.h"
#include "screen/command.h"
#include "tests/fuzz/script.h"

#define MOST_LINES 24
/* Only forward: a reading that is dated in the future is rightly unknown after a restart. */
#define CLOCK_STEP (15 * 60)
/* In which a step of the clock is followed. */
#define CLOCK_PATIENCE SECONDS(5)

struct watcher {
	struct screen_observer observer;
	const struct screen *screen;
	json_t *states; /* by alarm, as last announced */
	bool may_acknowledge;
};

static bool is_step(enum alarm_state from, enum alarm_state to, bool may_acknowledge)
{
	switch (from) {
	case ALARM_NORMAL:
		return to == ALARM_ACTIVE;
	case ALARM_ACTIVE:
		return to == ALARM_RETURNED || (to == ALARM_ACKNOWLEDGED && may_acknowledge);
	case ALARM_ACKNOWLEDGED:
		return to == ALARM_NORMAL;
	default:
		return to == ALARM_ACTIVE || (to == ALARM_NORMAL && may_acknowledge);
	}
}

static enum alarm_state announced(const struct watcher *watcher, const struct alarm *alarm)
{
	return (enum alarm_state)json_integer_value(json_object_get(watcher->states, alarm->name));
}

/* No alarm has changed in silence. Those that have left the layout are forgotten. */
static void require_announced(struct watcher *watcher)
{
	const struct layout *layout = screen_layout(watcher->screen);
	json_t *states = json_object();

	for (size_t i = 0; i < layout->alarm_count; i++) {
		enum alarm_state state = screen_alarm_state(watcher->screen, &layout->alarms[i]);

		REQUIRE(state == announced(watcher, &layout->alarms[i]));
		json_object_set_new(states, layout->alarms[i].name, json_integer(state));
	}
	json_decref(watcher->states);
	watcher->states = states;
}

static void on_event(struct screen_observer *observer, const struct screen_event *event)
{
	struct watcher *watcher = CONTAINER_OF(observer, struct watcher, observer);

	if (event->kind != SCREEN_ALARM)
		return;

	enum alarm_state state = screen_alarm_state(watcher->screen, event->alarm);

	REQUIRE(is_step(announced(watcher, event->alarm), state, watcher->may_acknowledge));
	json_object_set_new(watcher->states, event->alarm->name, json_integer(state));
}

static void watch(struct watcher *watcher, struct fuzz_rig *rig)
{
	watcher->screen = rig->screen;
	screen_observe(rig->screen, &watcher->observer);
	screen_report_shown(rig->screen, 0);
	rig_pass(rig, 0);
	if (!rig->broker_away)
		screen_note_subscribed(rig->screen);
}

static void run(struct watcher *watcher, struct fuzz_rig *rig, struct input line)
{
	struct input rest = line;
	AUTO_FREE char *verb = take_text(&rest, ' ');

	watcher->may_acknowledge = strcmp(verb, "acknowledge") == 0 || strcmp(verb, "tap") == 0;
	if (strcmp(verb, "restart") == 0) {
		rig_restart(rig);
		watch(watcher, rig);
	} else if (strcmp(verb, "clock") == 0) {
		rig->clock.local_at_zero += take_byte(&rest) * CLOCK_STEP;
		rig_pass(rig, CLOCK_PATIENCE);
	} else {
		script_run_line(rig, line);
	}
}

void fuzz_one(struct input input)
{
	struct watcher watcher = { { .notify = on_event }, .states = json_object() };
	struct fuzz_rig rig;

	rig_open(&rig, take_sample(&input), NULL);
	watch(&watcher, &rig);
	for (int i = 0; i < MOST_LINES && input.size > 0; i++) {
		run(&watcher, &rig, take_until(&input, '\n'));
		require_announced(&watcher);
		require_sound_screen(rig.screen);
	}
	watcher.may_acknowledge = false;
	require_sound_layout(screen_config(rig.screen), screen_layout(rig.screen));
	rig_close(&rig);
	json_decref(watcher.states);
}
