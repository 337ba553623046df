#include "screen/alarm_page.h"

#include <stdio.h>
#include <string.h>

#include "screen/alarms.h"
#include "screen/internal.h"
#include "screen/notice.h"
#include "util/log.h"

#define SOUND_INTERVAL SECONDS(2)
#define TURN_INTERVAL SECONDS(4)

static const struct beep sounds[] = {
	[PRIORITY_ALARM] = { .count = 3, .on = 20, .off = 10 },
	[PRIORITY_WARNING] = { .count = 1, .on = 30, .off = 5 },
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
			beeps_replace(screen, sounds[queue->at[i]->priority]);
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

static const char *status_of(const struct screen *screen, const struct alarm *alarm)
{
	if (screen_alarm_state(screen, alarm) == ALARM_RETURNED)
		return "Ended";
	return alarm->priority == PRIORITY_ALARM ? "Alarm" : "Warning";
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

/* The key moves, so that a finger on its way to one alarm cannot acknowledge another unseen. */
static void turn_to(struct screen *screen, const struct alarm *alarm)
{
	struct alarm_page *page = &screen->alarm_page;

	page->key_is_left = page->overlay && screen->config->has_touch && !page->key_is_left;
	page->serial = ++screen->key_serial;
	snprintf(page->name, sizeof(page->name), "%s", alarm->name);
}

static void show(struct screen *screen, const struct queue *queue, size_t position)
{
	struct alarm_page *page = &screen->alarm_page;
	const struct alarm *alarm = queue->at[position];
	AUTO_FREE char *count = xasprintf("%zu/%zu", position + 1, queue->count);
	struct notice notice = { alarm->text, status_of(screen, alarm),
				 .count = queue->count > 1 ? count : "", .pressed = on_pressed };
	char *words = xasprintf("%s\n%s\n%s\n%s", alarm->name, notice.text, notice.status, count);
	bool is_another = !page->overlay || strcmp(page->name, alarm->name) != 0;
	bool cut;

	if (page->words && strcmp(words, page->words) == 0) {
		free(words);
		return;
	}
	if (is_another)
		turn_to(screen, alarm);
	notice.serial = page->serial;
	notice.key_is_left = page->key_is_left;
	replace(screen, notice_lay_out_alarm(screen->config, &notice, &cut), words);
	if (cut && is_another && page->turns == 0)
		log_warning("%s: the text of alarm %s is too long for the screen, and was cut",
			    screen->config->name, alarm->name);
}

void alarm_page_follow(struct screen *screen)
{
	struct alarm_page *page = &screen->alarm_page;
	struct queue queue;

	fill_queue(screen, &queue);
	/* Nobody can bring up the next one by acknowledging the first, so they take turns. */
	if (screen->config->has_touch || queue.most_urgent < 2) {
		timer_stop(&page->turn);
		page->turns = 0;
	} else if (!timer_is_running(&page->turn)) {
		timer_start(&page->turn, TURN_INTERVAL);
	}
	if (queue.most_urgent > 0)
		show(screen, &queue, page->turns % queue.most_urgent);
	else if (page->overlay)
		replace(screen, NULL, NULL);
	sound(screen, &queue);
}

static void on_turn(void *context)
{
	struct screen *screen = context;

	screen->alarm_page.turns++;
	alarm_page_follow(screen);
}

static void on_quiet(void *screen)
{
	alarm_page_follow(screen);
}

void alarm_page_init(struct screen *screen)
{
	timer_init(&screen->alarm_page.turn, screen->timers, on_turn, screen);
	timer_init(&screen->alarm_page.sound, screen->timers, on_quiet, screen);
}

void alarm_page_release(struct screen *screen)
{
	timer_stop(&screen->alarm_page.turn);
	timer_stop(&screen->alarm_page.sound);
	free(screen->alarm_page.overlay);
	free(screen->alarm_page.words);
}
