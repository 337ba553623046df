/* Dimming, darkening and returning to the first page when nobody touches the display. */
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
