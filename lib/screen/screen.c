#include "screen/command.h"
#include "screen/internal.h"
#include "screen/overlay.h"

struct screen *screen_new(const struct display_config *config, struct timers *timers)
{
	struct screen *screen = xcalloc(1, sizeof(*screen));

	screen->config = config;
	screen->timers = timers;
	screen->stashed_values = json_object();
	screen->stashed_readings = json_object();
	screen->backgrounds = json_object();
	screen->backlight.on = config->backlight > 0;
	screen->backlight.level = screen->backlight.on ? config->backlight : 100;
	TAILQ_INIT(&screen->observers);
	LIST_INIT(&screen->contacts);
	notifications_init(screen);
	gallery_init(screen);
	idle_init(screen);
	readings_init(screen);
	entities_init(screen);
	question_init(screen);
	review_init(screen);
	layouts_init(screen);
	return screen;
}

void screen_free(struct screen *screen)
{
	if (!screen)
		return;
	TAILQ_INIT(&screen->observers);
	notifications_drop(screen);
	dialog_close(screen);
	screen_end_gallery(screen);
	item_states_release(screen);
	review_release(screen);
	layouts_release(screen);
	entities_release(screen);
	timer_stop(&screen->turn_timer);
	timer_stop(&screen->idle_timer);
	timer_stop(&screen->home_timer);
	timer_stop(&screen->clock.check);
	json_decref(screen->stashed_values);
	json_decref(screen->stashed_readings);
	json_decref(screen->backgrounds);
	json_decref(screen->learnt);
	free(screen);
}

void screen_observe(struct screen *screen, struct screen_observer *observer)
{
	TAILQ_INSERT_TAIL(&screen->observers, observer, link);
}

void screen_unobserve(struct screen *screen, struct screen_observer *observer)
{
	TAILQ_REMOVE(&screen->observers, observer, link);
}

static bool hears_of(const struct screen_observer *observer, const struct item *item)
{
	return !item->internal || observer->is_driver ||
	       (observer->is_store && item_is_saved(item));
}

void screen_emit(struct screen *screen, const struct screen_event *event)
{
	struct screen_observer *observer;

	TAILQ_FOREACH(observer, &screen->observers, link) {
		if (!event->item || hears_of(observer, event->item))
			observer->notify(observer, event);
	}
	if (!event->item || event->kind == SCREEN_SAMPLE)
		return;
	conditions_follow(screen, event->item);
	if (event->kind != SCREEN_READING_AGE)
		captions_follow(screen, event->item);
}

void screen_announce(struct screen *screen, enum screen_event_kind kind)
{
	screen_emit(screen, &(struct screen_event){ .kind = kind });
}

const struct display_config *screen_config(const struct screen *screen)
{
	return screen->config;
}

const struct layout *screen_layout(const struct screen *screen)
{
	return screen->layout;
}

const struct page *screen_page(const struct screen *screen)
{
	return screen->page;
}

const struct value *screen_value(const struct screen *screen, const struct item *item)
{
	const struct value *fixed = overlay_value(item);

	return fixed ? fixed : &screen->states[item->index].value;
}

uint16_t screen_raw(const struct screen *screen, const struct item *item)
{
	const struct value *fixed = overlay_value(item);

	if (item->type->holds == HOLDS_TEXT)
		return 0;
	if (fixed)
		return (uint16_t)fixed->number;
	return screen->states[item->index].raw;
}

int screen_backlight(const struct screen *screen)
{
	return screen->backlight.on ? screen->backlight.level : 0;
}

int screen_background(const struct screen *screen)
{
	return view_background(screen, screen->page);
}

struct screen_view screen_view(const struct screen *screen)
{
	return screen->view;
}

/* The page that hides the layout's, or NULL. The first of these that there is wins. */
static const struct page *overlay_page(const struct screen *screen)
{
	if (screen->alarm_page.overlay)
		return &screen->alarm_page.overlay->page;
	if (notification_page(screen))
		return notification_page(screen);
	if (dialog_page(screen))
		return dialog_page(screen);
	return screen->gallery.overlay ? &screen->gallery.overlay->page : NULL;
}

void screen_update_view(struct screen *screen)
{
	const struct page *overlay = overlay_page(screen);
	struct screen_view view = { screen->page, screen_background(screen), idle_backlight(screen),
				    screen->guards.arrangement,
				    screen->alarm_page.overlay != NULL };

	if (overlay) {
		view.page = overlay;
		view.backlight = screen->backlight.level;
		if (overlay->background >= 0)
			view.background = overlay->background;
	}
	if (view.page == screen->view.page && view.background == screen->view.background &&
	    view.backlight == screen->view.backlight &&
	    view.arrangement == screen->view.arrangement)
		return;
	if (view.page != screen->view.page)
		contacts_leave_page(screen);
	screen->view = view;
	screen->revision++;
	screen_announce(screen, SCREEN_VIEW);
}

bool screen_is_online(const struct screen *screen)
{
	return screen->online;
}

bool screen_check_online(const struct screen *screen, struct error *error)
{
	return screen->online ||
	       error_set(error, ERROR_OFFLINE, "%s is offline", screen->config->name);
}

uint64_t screen_revision(const struct screen *screen)
{
	return screen->revision;
}

bool screen_has_shown(const struct screen *screen, uint64_t revision)
{
	bool delayed = revision >= screen->delayed.from && screen->shown < screen->delayed.until;

	return screen->online && screen->shown >= revision && !delayed &&
	       !contacts_hold_back(screen, revision);
}

void screen_replay(struct screen *screen)
{
	screen->revision++;
	screen_announce(screen, SCREEN_REPLAY);
}

json_t *screen_learnt(const struct screen *screen)
{
	return screen->learnt;
}

void screen_learn(struct screen *screen, json_t *facts)
{
	json_auto_t *before = screen->learnt;

	screen->learnt = facts;
	if (before != facts && !json_equal(before, facts))
		screen_announce(screen, SCREEN_LEARNT);
}

void screen_learn_more(struct screen *screen, json_t *facts)
{
	json_t *all = json_is_object(screen->learnt) ? json_copy(screen->learnt) : json_object();
	const char *key;
	json_t *value;

	json_object_foreach(facts, key, value) {
		if (json_is_null(value))
			json_object_del(all, key);
		else
			json_object_set(all, key, value);
	}
	json_decref(facts);
	screen_learn(screen, all);
}

void screen_report_shown(struct screen *screen, uint64_t revision)
{
	bool was_online = screen->online;

	if (was_online && revision == screen->shown)
		return;
	screen->shown = revision;
	screen->online = true;
	if (!was_online) {
		screen_announce(screen, SCREEN_ONLINE);
		screen_retry_rules(screen);
	}
	screen_announce(screen, SCREEN_SHOWN);
}

void screen_report_offline(struct screen *screen)
{
	bool was_online = screen->online;

	screen->online = false;
	screen->beep_count = 0;
	notifications_drop(screen);
	dialog_close(screen);
	screen_end_gallery(screen);
	contacts_release_buttons(screen);
	if (!was_online)
		return;
	idle_lock(screen);
	screen_announce(screen, SCREEN_ONLINE);
}
