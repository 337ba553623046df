#include "screen/review.h"

#include "screen/command.h"
#include "screen/internal.h"
#include "screen/persist.h"

void screen_review(struct screen *screen)
{
	struct review *review = &screen->review;

	if (!review->has_begun || review->has_ended || review->busy)
		return;
	review->busy++;
	review->count++;
	/* What a rule does can change a verdict. rules.c cuts off one that would go on for ever. */
	while (conditions_judge(screen) || review->is_needed) {
		review->is_needed = false;
		guards_follow(screen);
		alarms_follow(screen);
		rules_follow(screen);
	}
	review->busy--;
	timer_stop(&review->timer);
}

void screen_end_rules(struct screen *screen)
{
	screen->review.has_ended = true;
}

void review_soon(struct screen *screen)
{
	timer_soon(&screen->review.timer);
}

void review_all_soon(struct screen *screen)
{
	screen->review.is_needed = true;
	review_soon(screen);
}

static void on_review_due(void *context)
{
	struct screen *screen = context;

	screen->review.has_begun = true;
	screen_review(screen);
}

void review_init(struct screen *screen)
{
	timer_init(&screen->review.timer, screen->timers, on_review_due, screen);
	conditions_init(screen);
	guards_init(screen);
	alarm_page_init(screen);
}

void review_adopt_layout(struct screen *screen, const struct layout *previous)
{
	conditions_adopt_layout(screen, previous);
	guards_adopt_layout(screen);
	alarms_adopt_layout(screen);
	rules_adopt_layout(screen, previous);
	review_all_soon(screen);
}

void screen_restore_saved(struct screen *screen, const json_t *sections)
{
	saved_load(screen, sections);
	review_adopt_layout(screen, NULL);
	pins_restore(screen);
	captions_refresh_page(screen);
	alarm_page_follow(screen);
	screen_update_view(screen);
}

void review_release(struct screen *screen)
{
	rules_release(screen);
	alarms_release(screen);
	alarm_page_release(screen);
	guards_release(screen);
	conditions_release(screen);
	saved_load(screen, NULL);
	timer_stop(&screen->review.timer);
}
