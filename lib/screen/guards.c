#include "screen/guards.h"

#include "screen/internal.h"

/*
 * Rearranging a page blanks a Smart Display, and takes the WF57M a while. So after one change, the
 * next has to be steady first, and however a condition flaps, the page is mostly there to be read.
 */
#define STEADY_TIME SECONDS(1)
#define LONGEST_WAIT SECONDS(10)
#define LEAST_INTERVAL SECONDS(2)
#define LONG_AGO (-LONGEST_WAIT)

/* Of the items that have one condition as their "visible". */
struct visibility {
	bool is_wanted;
	bool is_drawn;
	usec_t wanted_at;
	usec_t rearranged_at;
};

/* While it is undecided, an item neither comes nor goes. */
static bool holds(const struct screen *screen, const struct condition *visible)
{
	return conditions_last_verdict(screen, visible) == VERDICT_TRUE;
}

bool screen_is_drawn(const struct screen *screen, const struct item *item)
{
	return !item->visible || screen->guards.visibilities[item->visible->index].is_drawn;
}

bool screen_is_enabled(const struct screen *screen, const struct item *item)
{
	return !item->enabled || conditions_verdict(screen, item->enabled) == VERDICT_TRUE;
}

bool guards_allow_touch(const struct screen *screen, const struct item *item)
{
	return screen_is_enabled(screen, item) &&
	       (!item->visible || holds(screen, item->visible)) &&
	       (!page_has_pin(item->page) || page_has_same_pin(item->page, screen->page));
}

bool guards_allow_action(const struct screen *screen, const struct item *item)
{
	return screen->rules.is_running ? screen_is_enabled(screen, item)
					: guards_allow_touch(screen, item);
}

enum effect {
	EFFECT_NONE, /* on the page that shows */
	EFFECT_REDRAW,
	EFFECT_REARRANGE,
};

static enum effect effect_of(const struct screen *screen, const struct condition *condition)
{
	const struct panel_model *model = screen->config->model;
	const struct page *page = screen->view.page;
	enum effect effect = EFFECT_NONE;

	for (size_t i = 0; page && i < page->item_count; i++) {
		const struct item *item = &page->items[i];
		/* A Smart Display's text is only emptied, and an OLED module is redrawn at once. */
		bool is_cheap = item->look.hidden ||
				(model->has_project ? item->type->id == ITEM_TEXT : model->oled);

		if (item->visible == condition)
			effect = MAX(effect, is_cheap ? EFFECT_REDRAW : EFFECT_REARRANGE);
	}
	return effect;
}

static usec_t due_time(const struct guards *guards, const struct visibility *visibility)
{
	return MAX(
		MIN(visibility->wanted_at + STEADY_TIME, visibility->rearranged_at + LONGEST_WAIT),
		guards->rearranged_at + LEAST_INTERVAL);
}

/* Returns what has been done, and brings `next` forward if something has to wait. */
static enum effect follow_condition(struct screen *screen, const struct condition *condition,
				    usec_t now, usec_t *next)
{
	struct visibility *visibility = &screen->guards.visibilities[condition->index];

	if (visibility->is_wanted != holds(screen, condition)) {
		visibility->is_wanted = !visibility->is_wanted;
		visibility->wanted_at = now;
	}
	if (visibility->is_drawn == visibility->is_wanted)
		return EFFECT_NONE;

	enum effect effect = effect_of(screen, condition);

	if (effect == EFFECT_REARRANGE && due_time(&screen->guards, visibility) > now) {
		*next = MIN(*next, due_time(&screen->guards, visibility));
		return EFFECT_NONE;
	}
	if (effect == EFFECT_REARRANGE)
		visibility->rearranged_at = now;
	visibility->is_drawn = visibility->is_wanted;
	/* A page that is covered still has to have its captions right. */
	return MAX(effect, EFFECT_REDRAW);
}

static void follow_visibility(void *context)
{
	struct screen *screen = context;
	struct guards *guards = &screen->guards;
	usec_t now = timers_now(screen->timers);
	usec_t next = USEC_NEVER;
	enum effect effect = EFFECT_NONE;

	for (size_t i = 0; i < screen->layout->condition_count; i++) {
		const struct condition *condition = screen->layout->conditions[i];
		enum effect done = condition->hides_items
					   ? follow_condition(screen, condition, now, &next)
					   : EFFECT_NONE;

		effect = MAX(effect, done);
	}
	if (next != USEC_NEVER)
		timer_start_at(&guards->timer, next);
	if (effect == EFFECT_REARRANGE)
		guards->rearranged_at = now;
	if (effect == EFFECT_NONE)
		return;
	guards->arrangement++;
	captions_refresh_page(screen);
	screen_update_view(screen);
}

void guards_follow(struct screen *screen)
{
	const struct item *asked = dialog_item(screen);

	if (asked && !guards_allow_touch(screen, asked))
		dialog_close(screen);
	contacts_follow_guards(screen);
	follow_visibility(screen);
}

void guards_init(struct screen *screen)
{
	screen->guards.rearranged_at = LONG_AGO;
	timer_init(&screen->guards.timer, screen->timers, follow_visibility, screen);
}

void guards_adopt_layout(struct screen *screen)
{
	const struct layout *layout = screen->layout;
	struct guards *guards = &screen->guards;

	guards_release(screen);
	guards->visibilities = xcalloc(layout->condition_count, sizeof(*guards->visibilities));
	for (size_t i = 0; i < layout->condition_count; i++) {
		bool is_visible = holds(screen, layout->conditions[i]);

		guards->visibilities[i] =
			(struct visibility){ is_visible, is_visible, .rearranged_at = LONG_AGO };
	}
	guards->arrangement++;
}

void guards_release(struct screen *screen)
{
	timer_stop(&screen->guards.timer);
	free(screen->guards.visibilities);
}
