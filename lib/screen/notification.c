/* Beeps and notifications: what happens once, waits in a short queue and is never replayed. */
#include <string.h>

#include "screen/command.h"
#include "screen/internal.h"
#include "screen/message.h"
#include "util/log.h"

struct notification {
	struct overlay *overlay;
	int seconds;
	struct beep beep;
};

static void queue_beep(struct screen *screen, struct beep beep)
{
	if (beep.count == 0 || screen->beep_count == MAX_BEEPS || !screen->config->has_buzzer)
		return;
	screen->beeps[screen->beep_count++] = beep;
	screen->revision++;
	screen_announce(screen, SCREEN_BEEP);
}

bool screen_beep(struct screen *screen, json_t *input, struct error *error)
{
	struct beep beep;

	if (!screen->config->has_buzzer)
		return error_set(error, ERROR_NOT_SUPPORTED, "this display has no buzzer");
	if (!request_beep(input, &beep, error))
		return error_prefix(error, "buzzer");
	if (!screen_check_online(screen, error))
		return false;
	if (screen->beep_count == MAX_BEEPS)
		return error_set(error, ERROR_BUSY, "%d beeps are waiting already", MAX_BEEPS);
	queue_beep(screen, beep);
	return true;
}

bool screen_has_beep(const struct screen *screen)
{
	return screen->beep_count > 0;
}

bool screen_take_beep(struct screen *screen, struct beep *beep)
{
	if (screen->beep_count == 0)
		return false;
	*beep = screen->beeps[0];
	memmove(screen->beeps, screen->beeps + 1, --screen->beep_count * sizeof(*beep));
	return true;
}

static struct notification *notification_new(const struct display_config *config,
					     const struct notification_request *request)
{
	struct notification *notification = xcalloc(1, sizeof(*notification));
	bool cut;

	notification->overlay = message_lay_out(config, &config->notification,
						json_string_value(request->text), &cut);
	notification->seconds = request->seconds;
	notification->beep = request->beep;
	if (cut)
		log_warning("%s: a notification was cut to the %d line%s that there is room for",
			    config->name, config->notification.lines,
			    config->notification.lines == 1 ? "" : "s");
	return notification;
}

static void notification_free(struct notification *notification)
{
	free(notification->overlay);
	free(notification);
}

static void show_first(struct screen *screen)
{
	idle_wake(screen);
	if (screen->notification_count == 0)
		return;
	timer_start(&screen->notification_timer, SECONDS(screen->notifications[0]->seconds));
	queue_beep(screen, screen->notifications[0]->beep);
}

static bool check_room(const struct screen *screen, struct error *error)
{
	if (!screen->page)
		return error_set(error, ERROR_NOT_SUPPORTED,
				 "a display without \"pages\" has no page to return to");
	if (screen->notification_count == MAX_NOTIFICATIONS)
		return error_set(error, ERROR_BUSY, "%d notifications are waiting already",
				 MAX_NOTIFICATIONS);
	return screen_check_online(screen, error);
}

bool screen_notify(struct screen *screen, json_t *input, struct error *error)
{
	struct notification_request request;
	bool ok = request_notification(input, &request, error) && check_room(screen, error);

	if (ok) {
		screen->notifications[screen->notification_count++] =
			notification_new(screen->config, &request);
		if (screen->notification_count == 1)
			show_first(screen);
	}
	json_decref(request.text);
	return ok;
}

static struct notification *take_first(struct screen *screen)
{
	struct notification *first = screen->notifications[0];

	timer_stop(&screen->notification_timer);
	memmove(screen->notifications, screen->notifications + 1,
		--screen->notification_count * sizeof(struct notification *));
	return first;
}

void notification_dismiss(struct screen *screen)
{
	if (screen->notification_count == 0)
		return;

	struct notification *shown = take_first(screen);

	show_first(screen);
	notification_free(shown);
}

void notifications_drop(struct screen *screen)
{
	while (screen->notification_count > 1)
		notification_free(screen->notifications[--screen->notification_count]);
	notification_dismiss(screen);
}

static void on_notification_over(void *context)
{
	notification_dismiss(context);
}

void notifications_init(struct screen *screen)
{
	timer_init(&screen->notification_timer, screen->timers, on_notification_over, screen);
}

const struct page *notification_page(const struct screen *screen)
{
	return screen->notification_count > 0 ? &screen->notifications[0]->overlay->page : NULL;
}
