#include "screen/alarm_page.h"

#include <stdio.h>
#include <string.h>

#include "screen/alarms.h"
#include "screen/internal.h"
#include "screen/notice.h"
#include "util/log.h"

#define SOUND_INTERVAL SECONDS(2)
#define TURN_INTERVAL SECONDS(4)

static const struct {
	const char *word;
	uint32_t color;
	struct beep beep;
} priorities[] = {
	[PRIORITY_ALARM] = { "Alarm", 0xC62828, { .count = 3, .on = 20, .off = 10 } },
	[PRIORITY_WARNING] = { "Warning", 0xB26A00, { .count = 1, .on = 30, .off = 5 } },
};

/* The alarms that wait, from the most urgent. */
struct queue {
	const struct alarm *at[MAX_ALARMS];
	size_t count;
	size_t most_urgent; /* how many have the priority of the first */
};

static void add_to_queue(const struct screen *screen, struct queue *queue,
			 enum alarm_priority priority, enum alarm_state state)
{
	for (size_t i = 0; i < screen->layout->alarm_count; i++) {
		const struct alarm *alarm = &screen->layout->alarms[i];

		if (alarm->priority != priority || screen_alarm_state(screen, alarm) != state)
			continue;
		queue->at[queue->count++] = alarm;
		queue->most_urgent += queue->at[0]->priority == priority;
	}
}

static void fill_queue(const struct screen *screen, struct queue *queue)
{
	queue->count = queue->most_urgent = 0;
	for (enum alarm_priority priority = 0; priority <= PRIORITY_WARNING; priority++) {
		add_to_queue(screen, queue, priority, ALARM_ACTIVE);
		add_to_queue(screen, queue, priority, ALARM_RETURNED);
	}
}

/* One beep serves all. A display that is away gets it when it is back. */
static void sound(struct screen *screen, const struct queue *queue)
{
	bool has_beeped = false;

	if (!screen->online || !screen->config->has_buzzer ||
	    timer_is_running(&screen->alarm_page.sound))
		return;
	for (size_t i = 0; i < queue->count; i++) {
		if (!alarm_wants_sound(screen, queue->at[i]))
			continue;
		if (!has_beeped)
			beeps_replace(screen, priorities[queue->at[i]->priority].beep);
		has_beeped = true;
		alarm_note_sounded(screen, queue->at[i]);
	}
	if (has_beeped)
		timer_start(&screen->alarm_page.sound, SOUND_INTERVAL);
}

static void on_pressed(struct screen *screen, const char *word UNUSED)
{
	alarm_acknowledge(screen, layout_find_alarm(screen->layout, screen->alarm_page.name));
}

/* Takes over both, which may be NULL. */
static void replace(struct screen *screen, struct overlay *overlay, char *words)
{
	struct alarm_page *page = &screen->alarm_page;
	struct overlay *old = page->overlay;

	free(page->words);
	page->words = words;
	page->overlay = overlay;
	if (overlay)
		dialog_close(screen);
	idle_wake(screen);
	notifications_follow_view(screen);
	free(old);
}

/* The key goes where no finger is heading, so that nobody acknowledges an alarm unseen. */
static bool wants_key_left(const struct screen *screen)
{
	const struct display_config *config = screen->config;

	if (screen->alarm_page.overlay)
		return config->has_touch && !screen->alarm_page.key_is_left;
	return notice_key_hides_control(config, screen->view.page, false) &&
	       !notice_key_hides_control(config, screen->view.page, true);
}

static bool is_showing(const struct alarm_page *page, const struct alarm *alarm)
{
	return page->overlay && strcmp(page->name, alarm->name) == 0;
}

static void turn_to(struct screen *screen, const struct alarm *alarm)
{
	struct alarm_page *page = &screen->alarm_page;

	page->key_is_left = wants_key_left(screen);
	page->serial = ++screen->key_serial;
	snprintf(page->name, sizeof(page->name), "%s", alarm->name);
	timer_start(&page->turn, TURN_INTERVAL);
}

static void show(struct screen *screen, const struct queue *queue, size_t position)
{
	struct alarm_page *page = &screen->alarm_page;
	const struct alarm *alarm = queue->at[position];
	bool has_ended = screen_alarm_state(screen, alarm) == ALARM_RETURNED;
	AUTO_FREE char *count = xasprintf("%zu/%zu", position + 1, queue->count);
	struct notice notice = { alarm->text,
				 has_ended ? "Ended" : priorities[alarm->priority].word,
				 queue->count > 1 ? count : "", priorities[alarm->priority].color,
				 .pressed = on_pressed };
	char *words = xasprintf("%s\n%s\n%s\n%s", alarm->name, notice.text, notice.status, count);
	bool cut;

	if (page->words && strcmp(words, page->words) == 0) {
		free(words);
		return;
	}
	if (!is_showing(page, alarm))
		turn_to(screen, alarm);
	notice.serial = page->serial;
	notice.key_is_left = page->key_is_left;
	replace(screen, notice_lay_out_alarm(screen->config, &notice, &cut), words);
	if (cut && queue->count != page->count)
		log_warning("%s: the text of alarm %s is too long for the screen, and was cut",
			    screen->config->name, alarm->name);
}

/*
 * The first, at once if another has begun to wait. Otherwise the one that shows stays for its turn,
 * so that two that flap do not keep changing places. Without touch, nobody can bring up the next
 * by acknowledging the first, so those of the highest priority go round.
 */
static size_t choose(const struct screen *screen, const struct queue *queue)
{
	const struct alarm_page *page = &screen->alarm_page;
	size_t shown = 0;

	while (shown < queue->most_urgent && !is_showing(page, queue->at[shown]))
		shown++;
	if (shown == queue->most_urgent || queue->count > page->count)
		return 0;
	if (timer_is_running(&page->turn))
		return shown;
	return screen->config->has_touch ? 0 : (shown + 1) % queue->most_urgent;
}

void alarm_page_follow(struct screen *screen)
{
	struct alarm_page *page = &screen->alarm_page;
	struct queue queue;

	fill_queue(screen, &queue);
	if (queue.count > 0)
		show(screen, &queue, choose(screen, &queue));
	else if (page->overlay)
		replace(screen, NULL, NULL);
	page->count = queue.count;
	if (!screen->config->has_touch && queue.most_urgent > 1 && !timer_is_running(&page->turn))
		timer_start(&page->turn, TURN_INTERVAL);
	sound(screen, &queue);
}

static void on_timer(void *screen)
{
	alarm_page_follow(screen);
}

void alarm_page_init(struct screen *screen)
{
	timer_init(&screen->alarm_page.turn, screen->timers, on_timer, screen);
	timer_init(&screen->alarm_page.sound, screen->timers, on_timer, screen);
}

void alarm_page_release(struct screen *screen)
{
	timer_stop(&screen->alarm_page.turn);
	timer_stop(&screen->alarm_page.sound);
	free(screen->alarm_page.overlay);
	free(screen->alarm_page.words);
}
