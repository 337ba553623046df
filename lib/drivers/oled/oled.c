#include "drivers/oled/oled.h"

#include "drivers/oled/chip.h"
#include "drivers/presence.h"

/* However fast values come, the bus is left some time for other devices. */
#define FRAME_GAP MSEC(10)

struct oled {
	struct screen *screen;
	const struct wiring *wiring;
	const struct oled_settings *settings;
	struct timers *timers;
	const struct oled_bus *bus;
	void *context;
	struct screen_observer observer;
	struct presence presence;

	const struct oled_chip *chip;
	void *shadow;
	struct marquee marquees[MAX_SLOTS];
	struct history history;

	struct timer draw;
	struct timer deadline;
	bool sending;
	bool started;
	uint64_t revision; /* of the batch that is out */
	usec_t draw_at;
	usec_t earliest;
	usec_t refresh_at;
	usec_t epoch;
	usec_t last_news;

	struct timer motor;
	struct timer buzzer;
	struct beep beep;
	bool sounding;

	json_int_t updates;
	json_int_t refreshes;
	json_int_t failures;
};

static void schedule(struct oled *oled)
{
	if (!oled->sending && oled->draw_at != USEC_NEVER)
		timer_start_at(&oled->draw, MAX(oled->draw_at, oled->earliest));
}

static void draw_soon(struct oled *oled)
{
	oled->draw_at = 0;
	schedule(oled);
}

static void apply_saver(const struct oled *oled, struct chip_frame *frame)
{
	struct scene *scene = &frame->scene;
	usec_t period = SECONDS(oled->settings->saver_after);

	if (oled->settings->saver == SAVER_SHIFT) {
		frame->shift = (unsigned int)((scene->now - oled->epoch) / period);
		scene_redraw_at(scene, oled->epoch + (frame->shift + 1) * period);
	} else if (oled->settings->saver == SAVER_BLANK && !scene->view.is_alarm) {
		if (scene->now >= oled->last_news + period)
			frame->brightness = 0;
		else
			scene_redraw_at(scene, oled->last_news + period);
	}
}

static enum chip_pass choose_pass(struct oled *oled, usec_t now)
{
	enum chip_pass pass = oled->started ? PASS_REFRESH : PASS_START;

	if (oled->started && now < oled->refresh_at)
		return PASS_CHANGES;
	oled->started = true;
	oled->refreshes += pass == PASS_REFRESH;
	oled->refresh_at =
		oled->settings->refresh ? now + SECONDS(oled->settings->refresh) : USEC_NEVER;
	return pass;
}

static void on_draw(void *context)
{
	struct oled *oled = context;
	struct batch batch = { 0 };
	struct chip_frame frame = {
		.scene = scene_now(oled->screen, oled->timers),
		.settings = oled->settings,
		.marquees = oled->marquees,
		.history = &oled->history,
	};

	frame.pass = choose_pass(oled, frame.scene.now);
	frame.brightness = frame.scene.view.backlight;
	apply_saver(oled, &frame);
	/* In the dark nothing need move. */
	if (frame.brightness == 0)
		frame.scene.view.page = NULL;
	oled->chip->update(oled->shadow, oled->wiring, &frame, &batch);
	oled->revision = screen_revision(oled->screen);
	oled->draw_at = MIN(frame.scene.redraw_at, oled->refresh_at);
	if (batch_is_empty(&batch)) {
		schedule(oled);
		presence_shown(&oled->presence, oled->revision);
		return;
	}
	oled->sending = true;
	timer_start(&oled->deadline, OLED_DEADLINE);
	oled->bus->run(oled->context, batch);
}

static void fail(struct oled *oled, const char *problem)
{
	oled->failures++;
	oled->started = false;
	oled->draw_at = 0;
	presence_lost(&oled->presence, problem);
}

static void on_deadline(void *context)
{
	struct oled *oled = context;
	AUTO_FREE char *problem = xasprintf("a transfer on %s is stuck", oled->wiring->device);

	fail(oled, problem);
}

void oled_finished(struct oled *oled, const char *problem)
{
	bool in_time = timer_is_running(&oled->deadline);

	timer_stop(&oled->deadline);
	oled->sending = false;
	oled->earliest = timers_now(oled->timers) + (problem ? OLED_RETRY : FRAME_GAP);
	if (problem) {
		fail(oled, problem);
	} else if (in_time) {
		oled->updates++;
		presence_shown(&oled->presence, oled->revision);
	}
	schedule(oled);
}

static void on_motor(void *context)
{
	struct oled *oled = context;
	const struct layout *layout = screen_layout(oled->screen);
	bool on = false;

	for (size_t i = 0; i < layout->item_count; i++) {
		if (layout->items[i].type->id == ITEM_MOTOR)
			on |= screen_raw(oled->screen, &layout->items[i]) != 0;
	}
	oled->bus->set_output(oled->context, OLED_MOTOR, on);
}

static void on_buzzer(void *context)
{
	struct oled *oled = context;

	while (!oled->sounding && oled->beep.count == 0) {
		if (!screen_take_beep(oled->screen, &oled->beep))
			return;
	}
	oled->sounding = !oled->sounding;
	if (oled->sounding)
		oled->beep.count--;
	oled->bus->set_output(oled->context, OLED_BUZZER, oled->sounding);
	timer_start(&oled->buzzer, (oled->sounding ? oled->beep.on : oled->beep.off) * BEEP_UNIT);
}

/* What wakes a screen that the screen saver has blanked. The passing of time does not. */
static bool is_news(const struct oled *oled, const struct screen_event *event)
{
	if (screen_is_turning_by_itself(oled->screen))
		return false;
	if (event->kind == SCREEN_VALUE)
		return event->item->page == screen_page(oled->screen) && !event->item->look.hidden;
	return event->kind == SCREEN_PAGE || event->kind == SCREEN_VIEW ||
	       event->kind == SCREEN_BACKLIGHT || event->kind == SCREEN_LAYOUT;
}

static void on_screen_event(struct screen_observer *observer, const struct screen_event *event)
{
	struct oled *oled = CONTAINER_OF(observer, struct oled, observer);

	switch (event->kind) {
	case SCREEN_ONLINE:
	case SCREEN_SHOWN:
		return;
	case SCREEN_VALUE:
		if (event->item->type->id == ITEM_MOTOR)
			timer_soon(&oled->motor);
		break;
	case SCREEN_SAMPLE:
		history_add(&oled->history, event->item, screen_raw(oled->screen, event->item));
		break;
	case SCREEN_LAYOUT:
		history_change_layout(&oled->history, event->previous, screen_layout(oled->screen));
		timer_soon(&oled->motor);
		break;
	case SCREEN_BEEP:
		if (!timer_is_running(&oled->buzzer))
			timer_soon(&oled->buzzer);
		break;
	case SCREEN_REPLAY:
		oled->started = false;
		break;
	default:
		break;
	}
	if (is_news(oled, event))
		oled->last_news = timers_now(oled->timers);
	draw_soon(oled);
}

struct oled *oled_new(struct screen *screen, struct timers *timers, const struct oled_bus *bus,
		      void *context)
{
	const struct display_config *config = screen_config(screen);
	struct oled *oled = xcalloc(1, sizeof(*oled));

	oled->screen = screen;
	oled->wiring = oled_wiring(config);
	oled->settings = oled_settings(config);
	oled->timers = timers;
	oled->bus = bus;
	oled->context = context;
	oled->presence.screen = screen;
	oled->presence.device = oled->wiring->device;
	oled->chip = config->driver->chip;
	oled->shadow = xcalloc(1, oled->chip->shadow_size);
	oled->epoch = timers_now(timers);
	oled->last_news = oled->epoch;
	oled->observer = (struct screen_observer){ on_screen_event, .is_driver = true };
	timer_init(&oled->draw, timers, on_draw, oled);
	timer_init(&oled->deadline, timers, on_deadline, oled);
	timer_init(&oled->motor, timers, on_motor, oled);
	timer_init(&oled->buzzer, timers, on_buzzer, oled);
	screen_observe(screen, &oled->observer);
	timer_soon(&oled->motor);
	draw_soon(oled);
	return oled;
}

void oled_free(struct oled *oled)
{
	screen_unobserve(oled->screen, &oled->observer);
	timer_stop(&oled->draw);
	timer_stop(&oled->deadline);
	timer_stop(&oled->motor);
	timer_stop(&oled->buzzer);
	history_release(&oled->history);
	presence_release(&oled->presence);
	free(oled->shadow);
	free(oled);
}

void oled_describe(const struct oled *oled, json_t *details, json_t *counters)
{
	presence_describe(&oled->presence, details);
	json_object_set_new(counters, "updates", json_integer(oled->updates));
	json_object_set_new(counters, "refreshes", json_integer(oled->refreshes));
	json_object_set_new(counters, "failures", json_integer(oled->failures));
}
