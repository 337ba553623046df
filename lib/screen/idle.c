/* Dimming, darkening and turning the page when nobody touches the display. */
#include "screen/internal.h"

/* For a page with a PIN, on a display that has no "home_after". */
#define LOCK_AFTER_SECONDS 60

static void on_home(void *context)
{
	struct screen *screen = context;

	if (screen->page)
		view_turn_to(screen, layout_home_page(screen->layout));
}

void idle_lock(struct screen *screen)
{
	if (page_has_pin(screen->page))
		on_home(screen);
}

static void on_idle(void *context)
{
	struct screen *screen = context;
	const struct idle_config *idle = &screen->config->idle;

	screen->idle = screen->idle == IDLE_AWAKE && idle->dim_after ? IDLE_DIMMED : IDLE_DARK;
	if (screen->idle == IDLE_DIMMED && idle->off_after)
		timer_start(&screen->idle_timer, SECONDS(idle->off_after - idle->dim_after));
	idle_lock(screen);
	screen_update_view(screen);
}

static void postpone_turn(struct screen *screen)
{
	if (screen->turn_after)
		timer_start(&screen->turn_timer, SECONDS(screen->turn_after));
	else
		timer_stop(&screen->turn_timer);
}

static void on_turn(void *context)
{
	struct screen *screen = context;

	postpone_turn(screen);
	if (screen->view.page != screen->page)
		return;
	screen->is_turning = true;
	view_turn_to(screen, layout_next_open_page(screen->layout, screen->page, 1));
	screen->is_turning = false;
}

bool screen_is_turning_by_itself(const struct screen *screen)
{
	return screen->is_turning;
}

void idle_follow_layout(struct screen *screen)
{
	int seconds = display_turn_after(screen->config, screen->layout);

	screen->turn_after =
		seconds && display_can_turn(screen->config, screen->layout) ? seconds : 0;
	if (!screen->turn_after || !timer_is_running(&screen->turn_timer))
		postpone_turn(screen);
}

void idle_restart(struct screen *screen)
{
	const struct idle_config *idle = &screen->config->idle;
	int first = idle->dim_after ? idle->dim_after : idle->off_after;

	screen->idle = IDLE_AWAKE;
	if (first)
		timer_start(&screen->idle_timer, SECONDS(first));
}

void idle_init(struct screen *screen)
{
	timer_init(&screen->idle_timer, screen->timers, on_idle, screen);
	timer_init(&screen->home_timer, screen->timers, on_home, screen);
	timer_init(&screen->turn_timer, screen->timers, on_turn, screen);
	idle_restart(screen);
	idle_postpone_home(screen);
}

void idle_wake(struct screen *screen)
{
	idle_restart(screen);
	screen_update_view(screen);
}

void idle_postpone_home(struct screen *screen)
{
	int seconds = screen->config->idle.home_after;

	if (!seconds && page_has_pin(screen->page))
		seconds = LOCK_AFTER_SECONDS;
	postpone_turn(screen);
	if (seconds)
		timer_start(&screen->home_timer, SECONDS(seconds));
	else
		timer_stop(&screen->home_timer);
}

int idle_backlight(const struct screen *screen)
{
	int level = screen_backlight(screen);

	if (screen->idle == IDLE_DIMMED)
		return MIN(level, screen->config->idle.dim_level);
	return screen->idle == IDLE_DARK ? 0 : level;
}
