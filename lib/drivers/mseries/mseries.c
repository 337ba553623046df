#include "drivers/mseries/mseries.h"

#include "drivers/mseries/pwm.h"
#include "drivers/mseries/settings.h"
#include "drivers/mseries/touch.h"
#include "drivers/mseries/wire.h"
#include "drivers/presence.h"
#include "util/log.h"
#include "util/words.h"

#define PICTURE_TIMEOUT SECONDS(3)
#define MAX_TRIES 3
/* Long enough for a late answer to pass, so that it is not taken for the next. */
#define QUIET_TIME MSEC(200)
#define RETRY_TIME SECONDS(1)
#define UNKNOWN (-1)

enum mseries_phase {
	PHASE_NO_LINK,
	PHASE_QUIET,
	PHASE_READY,
	PHASE_WAITING,
};

/* A round takes the settings and then each item in turn, so a busy one starves none. */
enum round {
	ROUND_NONE,
	ROUND_RUNNING,
	ROUND_ENDING, /* only its last frames are left */
};

struct mseries {
	struct panel panel;
	struct screen *screen;
	const struct mseries_settings *settings;
	struct timers *timers;
	serial_send_fn *send;
	void *context;
	struct screen_observer observer;
	struct presence presence;
	struct mseries_reader reader;
	struct mseries_touch input;

	enum mseries_phase phase;
	struct timer timer;   /* ends the phase */
	struct buffer frames; /* which the shadow already counts as shown */
	size_t position;      /* of the frame that is out, or next */
	int refusals;	      /* of that frame */
	int silences;	      /* in a row */

	struct mseries_painter painter;
	int backlight;
	struct mseries_pwm pwm;
	enum round round;
	bool changed; /* since the round began */
	usec_t redraw_at;
	usec_t refresh_at;
	usec_t probe_at;

	json_int_t commands;
	json_int_t refused;
	json_int_t timeouts;
	json_int_t noise;
};

static const uint8_t *current_frame(const struct mseries *mseries)
{
	return (const uint8_t *)mseries->frames.data + mseries->position;
}

static void transmit(struct mseries *mseries)
{
	const uint8_t *frame = current_frame(mseries);
	bool slow = frame[MSERIES_COMMAND_AT] == MSERIES_PICTURE;

	mseries->phase = PHASE_WAITING;
	mseries->commands++;
	timer_start(&mseries->timer, slow ? PICTURE_TIMEOUT : MSERIES_TIMEOUT);
	mseries->send(mseries->context, frame, frame[MSERIES_LENGTH_AT]);
}

static void wake(void *context)
{
	struct mseries *mseries = context;

	mseries->changed = true;
	if (mseries->phase == PHASE_READY)
		timer_start(&mseries->timer, 0);
}

static void forget_shadow(struct mseries *mseries)
{
	int refresh = mseries->settings->refresh;

	mseries_painter_forget(&mseries->painter);
	mseries->backlight = UNKNOWN;
	mseries->pwm.known = false;
	mseries->round = ROUND_NONE;
	mseries->changed = true;
	mseries->refresh_at = refresh ? timers_now(mseries->timers) + SECONDS(refresh) : USEC_NEVER;
}

static void start_over(struct mseries *mseries, usec_t delay)
{
	forget_shadow(mseries);
	buffer_clear(&mseries->frames);
	mseries->position = 0;
	mseries->refusals = 0;
	mseries->phase = PHASE_QUIET;
	timer_start(&mseries->timer, delay);
}

static void go_offline(struct mseries *mseries, const char *problem)
{
	start_over(mseries, RETRY_TIME);
	mseries_touch_reset(&mseries->input);
	presence_lost(&mseries->presence, problem);
}

static void plan_changes(struct mseries *mseries, struct scene *scene)
{
	if (mseries->round == ROUND_NONE) {
		mseries->changed = false;
		mseries->redraw_at = USEC_NEVER;
	}
	if (scene->view.backlight != mseries->backlight)
		mseries_add_backlight(&mseries->frames, scene->view.backlight);
	mseries->backlight = scene->view.backlight;
	mseries_pwm_plan(&mseries->pwm, &mseries->frames);

	bool painting = mseries_painter_next(&mseries->painter, scene, mseries->input.pressed,
					     &mseries->frames);

	mseries->redraw_at = MIN(mseries->redraw_at, scene->redraw_at);
	mseries->round = painting ? ROUND_RUNNING : ROUND_ENDING;
}

static void plan(struct mseries *mseries)
{
	struct scene scene = scene_now(mseries->screen, mseries->timers);

	buffer_clear(&mseries->frames);
	mseries->position = 0;
	if (mseries->round == ROUND_NONE && scene.now >= mseries->refresh_at)
		forget_shadow(mseries);
	if (mseries->round == ROUND_RUNNING || mseries->changed || scene.now >= mseries->redraw_at)
		plan_changes(mseries, &scene);
	else if (scene.now >= mseries->probe_at)
		mseries_add_backlight(&mseries->frames, mseries->backlight);
}

static void carry_on(struct mseries *mseries)
{
	mseries->phase = PHASE_READY;
	if (mseries->position == mseries->frames.length && mseries->round != ROUND_ENDING)
		plan(mseries);
	if (mseries->position < mseries->frames.length) {
		transmit(mseries);
		return;
	}
	timer_start_at(&mseries->timer,
		       mseries->changed ? 0 : MIN(mseries->redraw_at, mseries->probe_at));
	if (mseries->round == ROUND_ENDING) {
		mseries->round = ROUND_NONE;
		presence_shown(&mseries->presence, mseries->painter.revision);
	}
}

static void next_frame(struct mseries *mseries)
{
	if (current_frame(mseries)[MSERIES_COMMAND_AT] == MSERIES_PWM)
		mseries_pwm_acknowledged(&mseries->pwm);
	mseries->position += current_frame(mseries)[MSERIES_LENGTH_AT];
	mseries->refusals = 0;
	mseries->silences = 0;
	mseries->probe_at = timers_now(mseries->timers) + MSERIES_PROBE_INTERVAL;
	carry_on(mseries);
}

static void on_refusal(struct mseries *mseries)
{
	uint8_t command = current_frame(mseries)[MSERIES_COMMAND_AT];

	mseries->refused++;
	if (++mseries->refusals < MAX_TRIES) {
		transmit(mseries);
		return;
	}

	const char *name = mseries_command_name(command);
	AUTO_FREE char *problem = xasprintf("the module on %s refuses %s %s command",
					    mseries->presence.device, article(name), name);

	if (command == MSERIES_PWM)
		mseries_pwm_refused(&mseries->pwm);
	if (command != MSERIES_PICTURE) {
		go_offline(mseries, problem);
		return;
	}
	log_warning("%s: %s; is that picture in its flash?", screen_config(mseries->screen)->name,
		    problem);
	next_frame(mseries);
}

/* Even one silence may have been a restart, so the screen is repainted after any. */
static void on_silence(struct mseries *mseries)
{
	mseries->timeouts++;
	mseries->silences = MIN(mseries->silences + 1, MAX_TRIES);
	if (mseries->silences < MAX_TRIES) {
		start_over(mseries, QUIET_TIME);
		return;
	}

	AUTO_FREE char *problem = xasprintf("no answer on %s", mseries->presence.device);

	go_offline(mseries, problem);
}

static void on_timer(void *context)
{
	struct mseries *mseries = context;

	if (mseries->phase == PHASE_WAITING)
		on_silence(mseries);
	else
		carry_on(mseries);
}

static void take_input(struct mseries *mseries, const struct mseries_reply *reply)
{
	struct mseries_touch *input = &mseries->input;

	if (reply->kind == REPLY_TOUCH)
		mseries_touch_at(input,
				 mseries_painter_item_at(&mseries->painter, reply->x, reply->y),
				 reply->x, reply->y);
	else if (reply->kind == REPLY_SWITCH_PRESSED)
		mseries_touch_press_switch(input, reply->switch_number);
	else if (reply->kind == REPLY_SWITCH_RELEASED)
		mseries_touch_release_switches(input);
}

static void receive(struct panel *panel, const uint8_t *bytes, size_t size)
{
	struct mseries *mseries = CONTAINER_OF(panel, struct mseries, panel);
	/* What came in one piece cannot answer a command that was sent on reading it. */
	bool awaited = mseries->phase == PHASE_WAITING;
	usec_t now = timers_now(mseries->timers);

	for (size_t i = 0; i < size; i++) {
		struct mseries_reply reply = mseries_read(&mseries->reader, bytes[i], now);
		bool answer = reply.kind == REPLY_DONE || reply.kind == REPLY_REFUSED;

		if (reply.kind == REPLY_NOISE || (answer && !awaited))
			mseries->noise++;
		else if (reply.kind == REPLY_DONE)
			next_frame(mseries);
		else if (reply.kind == REPLY_REFUSED)
			on_refusal(mseries);
		else if (mseries->presence.online)
			take_input(mseries, &reply);
		else if (reply.kind == REPLY_TOUCH)
			mseries_touch_follow(&mseries->input, reply.x, reply.y);
		awaited = awaited && !answer;
	}
}

static void on_screen_event(struct screen_observer *observer, const struct screen_event *event)
{
	struct mseries *mseries = CONTAINER_OF(observer, struct mseries, observer);

	if (event->kind == SCREEN_REPLAY)
		forget_shadow(mseries);
	if (event->kind == SCREEN_TOUCH && event->touch == TOUCH_RELEASE)
		mseries_touch_forget(&mseries->input, event->item->name);
	if (event->kind != SCREEN_ONLINE && event->kind != SCREEN_SHOWN &&
	    event->kind != SCREEN_LEARNT)
		wake(mseries);
}

/* The pause lets an answer to an earlier driver pass, and shows a finger that is down already. */
static void link_up(struct panel *panel)
{
	struct mseries *mseries = CONTAINER_OF(panel, struct mseries, panel);

	mseries->reader = (struct mseries_reader){ 0 };
	mseries->silences = 0;
	start_over(mseries, QUIET_TIME);
}

static void link_down(struct panel *panel, const char *problem)
{
	struct mseries *mseries = CONTAINER_OF(panel, struct mseries, panel);

	go_offline(mseries, problem);
	mseries->phase = PHASE_NO_LINK;
	timer_stop(&mseries->timer);
}

static void add_stop_frame(const struct panel *panel, struct buffer *out)
{
	const struct mseries *mseries = CONTAINER_OF(panel, const struct mseries, panel);

	if (mseries_pwm_add_stop(&mseries->pwm, out) && mseries->presence.problem)
		log_warning("%s: the module is offline, so its PWM output may still be running",
			    screen_config(mseries->screen)->name);
}

static void free_panel(struct panel *panel)
{
	struct mseries *mseries = CONTAINER_OF(panel, struct mseries, panel);

	screen_unobserve(mseries->screen, &mseries->observer);
	timer_stop(&mseries->timer);
	mseries_touch_reset(&mseries->input);
	mseries_painter_forget(&mseries->painter);
	presence_release(&mseries->presence);
	buffer_release(&mseries->frames);
	free(mseries);
}

static void describe(const struct panel *panel, json_t *details, json_t *counters)
{
	const struct mseries *mseries = CONTAINER_OF(panel, const struct mseries, panel);

	presence_describe(&mseries->presence, details);
	json_object_set_new(counters, "commands", json_integer(mseries->commands));
	json_object_set_new(counters, "refusals", json_integer(mseries->refused));
	json_object_set_new(counters, "timeouts", json_integer(mseries->timeouts));
	json_object_set_new(counters, "stray_bytes", json_integer(mseries->noise));
}

static struct panel *open_panel(struct screen *screen, struct timers *timers, serial_send_fn *send,
				void *context)
{
	static const struct panel_ops ops = { describe, free_panel };
	struct mseries *mseries = xcalloc(1, sizeof(*mseries));

	mseries->screen = screen;
	mseries->panel.ops = &ops;
	mseries->settings = mseries_settings(screen_config(screen));
	mseries->timers = timers;
	mseries->send = send;
	mseries->context = context;
	mseries->pwm.screen = screen;
	mseries->presence.screen = screen;
	mseries->presence.device = uart_settings(screen_config(screen))->device;
	mseries->observer = (struct screen_observer){ on_screen_event, .is_driver = true };
	timer_init(&mseries->timer, timers, on_timer, mseries);
	mseries_touch_init(&mseries->input, screen, timers, wake, mseries);
	screen_observe(screen, &mseries->observer);
	return &mseries->panel;
}

const struct serial_protocol mseries_protocol = {
	.baud = MSERIES_BAUD,
	.open = open_panel,
	.link_up = link_up,
	.link_down = link_down,
	.receive = receive,
	.add_stop_frame = add_stop_frame,
	.count_acks = mseries_count_acks,
};
