/* Dimming, darkening and turning the page when nobody touches the display. */
#include "screen/internal.h"

static void on_idle(void *context)
{
	struct screen *screen = context;
	const struct idle_config *idle = &screen->config->idle;

	screen->idle = screen->idle == IDLE_AWAKE && idle->dim_after ? IDLE_DIMMED : IDLE_DARK;
	if (screen->idle == IDLE_DIMMED && idle->off_after)
		timer_start(&screen->idle_timer, SECONDS(idle->off_after - idle->dim_after));
	screen_update_view(screen);
}

static void on_home(void *context)
{
	struct screen *screen = context;

	if (screen->page)
		view_turn_to(screen, screen->layout->pages);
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
	struct error unused;

	postpone_turn(screen);
	if (screen->view.page != screen->page)
		return;
	screen->is_turning = true;
	view_turn_to(screen, layout_need_page(screen->layout, screen->page, "next", &unused));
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

static void restart_countdown(struct screen *screen)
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
	restart_countdown(screen);
	idle_postpone_home(screen);
}

void idle_wake(struct screen *screen)
{
	restart_countdown(screen);
	screen_update_view(screen);
}

void idle_postpone_home(struct screen *screen)
{
	postpone_turn(screen);
	if (screen->config->idle.home_after)
		timer_start(&screen->home_timer, SECONDS(screen->config->idle.home_after));
}

int idle_backlight(const struct screen *screen)
{
	int level = screen_backlight(screen);

	if (screen->idle == IDLE_DIMMED)
		return MIN(level, screen->config->idle.dim_level);
	return screen->idle == IDLE_DARK ? 0 : level;
}
