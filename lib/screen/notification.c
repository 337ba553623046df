/* Beeps and notifications: what happens once, waits in a short queue and is never replayed. */
#include <string.h>

#include "config/look.h"
#include "screen/command.h"
#include "screen/internal.h"
#include "util/buffer.h"
#include "util/log.h"
#include "util/utf8.h"

/* A page of text items, which every driver can show. */
struct notification {
	struct page page;
	struct item items[MAX_NOTIFICATION_LINES];
	struct value lines[MAX_NOTIFICATION_LINES];
	int seconds;
	struct beep beep;
};

static bool check_online(const struct screen *screen, struct error *error)
{
	return screen->online ||
	       error_set(error, ERROR_OFFLINE, "%s is offline", screen->config->name);
}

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
	if (!check_online(screen, error))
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

/* Where a line of at most `length` characters ends: at a newline, else at a space if it can. */
static const char *line_end(const char *text, int length)
{
	const char *space = NULL;

	for (; *text && *text != '\n' && length > 0; length--) {
		utf8_next(&text);
		if (*text == ' ')
			space = text;
	}
	return *text && *text != '\n' && space ? space : text;
}

static void add_line(const struct display_config *config, struct notification *notification,
		     const char *text)
{
	const struct notification_layout *layout = &config->notification;
	size_t index = notification->page.item_count++;
	struct item *item = &notification->items[index];

	*item = (struct item){
		.name = "",
		.type = item_type_get(ITEM_TEXT),
		.page = &notification->page,
		.index = index,
		.slot = (int)index,
		.x = layout->x,
		.y = layout->y + (int)index * layout->line_height,
		.style = layout->style,
		.text_length = layout->line_length,
	};
	look_set_default(config, item);
	convert_text(item, text, &notification->lines[index]);
}

static struct notification *notification_new(const struct display_config *config,
					     const struct notification_request *request)
{
	struct notification *notification = xcalloc(1, sizeof(*notification));
	const char *text = json_string_value(request->text);

	notification->page = (struct page){
		.background = config->notification.background,
		.stored = -1,
		.items = notification->items,
	};
	notification->seconds = request->seconds;
	notification->beep = request->beep;
	text += strspn(text, " \r\n");
	while (*text && notification->page.item_count < (size_t)config->notification.lines) {
		const char *end = line_end(text, config->notification.line_length);
		AUTO_BUFFER line = { 0 };

		buffer_add(&line, text, (size_t)(end - text));
		add_line(config, notification, buffer_text(&line));
		text = end + strspn(end, " \r\n");
	}
	if (*text)
		log_warning("%s: a notification was cut to %d lines of %d characters", config->name,
			    config->notification.lines, config->notification.line_length);
	return notification;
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
	return check_online(screen, error);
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
	free(shown);
}

void notifications_drop(struct screen *screen)
{
	while (screen->notification_count > 1)
		free(screen->notifications[--screen->notification_count]);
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
	return screen->notification_count > 0 ? &screen->notifications[0]->page : NULL;
}

const struct value *notification_value(const struct item *item)
{
	return *item->name
		       ? NULL
		       : &CONTAINER_OF(item->page, struct notification, page)->lines[item->index];
}
