/* Notifications show once: they wait in a short queue, and are never replayed. */
#include <string.h>

#include "screen/command.h"
#include "screen/internal.h"
#include "screen/notice.h"
#include "util/log.h"

struct notification {
	struct overlay *overlay;
	char id[MAX_NOTIFICATION_ID_BYTES + 1]; /* empty for none */
	int seconds;
	struct beep beep;
};

static void notification_free(struct notification *notification)
{
	free(notification->overlay);
	free(notification);
}

void notifications_follow_view(struct screen *screen)
{
	if (screen->notification_count == 0 || screen->alarm_page.overlay) {
		timer_stop(&screen->notification_timer);
	} else if (!timer_is_running(&screen->notification_timer)) {
		struct notification *first = screen->notifications[0];

		timer_start(&screen->notification_timer, SECONDS(first->seconds));
		beeps_add(screen, first->beep);
		first->beep.count = 0;
	}
}

/* Frees `old` only once the driver has heard that it is gone. It may be NULL. */
static void note_change(struct screen *screen, size_t position, struct notification *old)
{
	if (position == 0) {
		timer_stop(&screen->notification_timer);
		idle_wake(screen);
		notifications_follow_view(screen);
	}
	if (old)
		notification_free(old);
}

static void remove_at(struct screen *screen, size_t position)
{
	if (position >= screen->notification_count)
		return;

	struct notification *old = screen->notifications[position];

	memmove(&screen->notifications[position], &screen->notifications[position + 1],
		(--screen->notification_count - position) * sizeof(struct notification *));
	note_change(screen, position, old);
}

static void on_pressed(struct screen *screen, const char *word UNUSED)
{
	remove_at(screen, 0);
}

static struct notification *notification_new(struct screen *screen,
					     const struct notification_request *request)
{
	const struct display_config *config = screen->config;
	struct notification *notification = xcalloc(1, sizeof(*notification));
	struct notice notice = { json_string_value(request->text), .pressed = on_pressed,
				 .serial = ++screen->key_serial };
	bool cut;

	notification->overlay = notice_lay_out(config, &notice, &cut);
	memcpy(notification->id, request->id, sizeof(notification->id));
	notification->seconds = request->seconds;
	notification->beep = request->beep;
	if (cut)
		log_warning("%s: a notification was cut to the %d line%s that there is room for",
			    config->name, config->notification.lines,
			    config->notification.lines == 1 ? "" : "s");
	return notification;
}

/* The place after the last, if none has that id. */
static size_t position_of(const struct screen *screen, const char *id)
{
	size_t position = *id ? 0 : screen->notification_count;

	while (position < screen->notification_count &&
	       strcmp(screen->notifications[position]->id, id) != 0)
		position++;
	return position;
}

static bool put(struct screen *screen, const struct notification_request *request,
		struct error *error)
{
	size_t position = position_of(screen, request->id);

	if (!screen->page)
		return error_set(error, ERROR_NOT_SUPPORTED,
				 "a display without \"pages\" has no page to return to");
	if (position == MAX_NOTIFICATIONS)
		return error_set(error, ERROR_BUSY, "%d notifications are waiting already",
				 MAX_NOTIFICATIONS);
	if (!screen_check_online(screen, error))
		return false;

	struct notification *old =
		position < screen->notification_count ? screen->notifications[position] : NULL;

	screen->notifications[position] = notification_new(screen, request);
	screen->notification_count += !old;
	note_change(screen, position, old);
	return true;
}

bool screen_notify(struct screen *screen, json_t *input, struct error *error)
{
	struct notification_request request;
	bool ok = request_notification(input, &request, error) && put(screen, &request, error);

	json_decref(request.text);
	return ok;
}

/* One that is not there has most likely run out already, which is no error. */
bool screen_dismiss(struct screen *screen, json_t *input, struct error *error)
{
	char id[MAX_NOTIFICATION_ID_BYTES + 1];

	if (!request_notification_id(input, id, error))
		return false;
	remove_at(screen, *id ? position_of(screen, id) : 0);
	return true;
}

void notifications_drop(struct screen *screen)
{
	while (screen->notification_count > 0)
		remove_at(screen, screen->notification_count - 1);
}

static void on_notification_over(void *screen)
{
	remove_at(screen, 0);
}

void notifications_init(struct screen *screen)
{
	timer_init(&screen->notification_timer, screen->timers, on_notification_over, screen);
}

const struct page *notification_page(const struct screen *screen)
{
	return screen->notification_count > 0 ? &screen->notifications[0]->overlay->page : NULL;
}
