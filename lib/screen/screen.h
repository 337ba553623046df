/*
 * The state of one screen: what a display should show.
 *
 * Front ends change it through screen/command.h, a driver makes the panel match it through
 * screen/panel.h, and both observe it here.
 */
#pragma once

#include <sys/queue.h>

#include "config/config.h"
#include "layout/layout.h"
#include "util/timer.h"

struct screen;

enum screen_event_kind {
	SCREEN_VALUE,	    /* `item` has a new `value` */
	SCREEN_VALUE_TAKEN, /* `value` is accepted, but is no change or waits for a finger */
	SCREEN_SAMPLE,	    /* the graph `item` was given `value`, changed or not */
	SCREEN_READING,	    /* screen_reading() of `item` may have changed */
	SCREEN_READING_AGE, /* it has not, but what is saved with it has */
	SCREEN_PAGE,
	SCREEN_BACKLIGHT,
	SCREEN_BACKGROUND,
	SCREEN_LAYOUT,	 /* every item and page pointer is stale; the old layout is `previous` */
	SCREEN_VIEW,	 /* screen_view() has changed */
	SCREEN_BEEP,	 /* screen_take_beep() has something */
	SCREEN_REPLAY,	 /* the driver is to forget what the panel shows */
	SCREEN_ONLINE,	 /* screen_is_online() has changed */
	SCREEN_SHOWN,	 /* screen_has_shown() may have changed */
	SCREEN_LEARNT,	 /* screen_learnt() has changed */
	SCREEN_ENTITIES, /* screen_save_entities() may have changed */
	SCREEN_CALL,	 /* a touch on an entity's card wants `payload` sent */
	SCREEN_TOUCH,	 /* a finger did `touch` to `item`, leaving `value` */
	SCREEN_ALARM,	 /* `alarm` has a new state */
	SCREEN_RULE_CUT_OFF, /* `payload` says which and why; it has been logged */
	SCREEN_SAVE,	 /* `saved` is to be kept as `key` in `section`; if NULL, that is to go */
	SCREEN_SAVE_NOW, /* all changes so far are to outlast a power cut */
	SCREEN_PUBLISH,	 /* an action wants `payload` sent to `topic` */
};

/* How a press ended. */
enum press_end {
	PRESS_CUT_SHORT, /* the button was taken away before it was clear */
	PRESS_TAP,
	PRESS_LONG,
};

/* Valid during the callback only. */
struct screen_event {
	enum screen_event_kind kind;
	const struct item *item;
	const struct value *value;
	const struct layout *previous;
	const struct alarm *alarm;
	const char *section;
	const char *key;
	json_t *saved;
	enum touch_kind touch;
	enum press_end press_end; /* of a release */
	const char *topic;
	const char *payload;
	bool retain;
	bool *dropped; /* of a touch or a message: set it if the broker could not be told */
};

/* Embed it. The callback may read the screen, but not change it or its list of observers. */
struct screen_observer {
	void (*notify)(struct screen_observer *observer, const struct screen_event *event);
	bool is_driver; /* only a driver hears of internal items */
	bool is_store;	/* a store hears of the internal items that are saved */
	TAILQ_ENTRY(screen_observer) link;
};

/* `config` and `timers` must outlive the screen. */
struct screen *screen_new(const struct display_config *config, struct timers *timers);
void screen_free(struct screen *screen);

/*
 * Ends every touch as if the finger had lifted: a held button is released, with its event and its
 * actions. Call it before the screen is freed, or loses an observer that was told of a press.
 */
void screen_end_touches(struct screen *screen);
/* No rule runs from now on. What would have set one off does so at the next start. */
void screen_end_rules(struct screen *screen);
/* The button whose on_release is running, or NULL. */
const struct item *screen_releasing(const struct screen *screen);

/* Observers are told in the order in which they were added. */
void screen_observe(struct screen *screen, struct screen_observer *observer);
void screen_unobserve(struct screen *screen, struct screen_observer *observer);

const struct display_config *screen_config(const struct screen *screen);
const struct layout *screen_layout(const struct screen *screen);
/* NULL if the layout has no pages. */
const struct page *screen_page(const struct screen *screen);
/* True during the events of a turn that the timer makes, which is no news to anyone. */
bool screen_is_turning_by_itself(const struct screen *screen);
/* As configured, or fewer if the display has turned out to have fewer. */
int screen_slots(const struct screen *screen);
const struct value *screen_value(const struct screen *screen, const struct item *item);
/*
 * These three are for an item that item_has_reading(). The first is neither pinned nor formatted,
 * and the second is that as the item would show it. Both are VALUE_NONE while it is unknown.
 */
const struct value *screen_reading(const struct screen *screen, const struct item *item);
const struct value *screen_reading_shown(const struct screen *screen, const struct item *item);
/* Of the last value, stale or not; negative if there is none. */
usec_t screen_reading_age(const struct screen *screen, const struct item *item);
/* As the user set it, whatever idling does to the screen; 0 while it is off. */
int screen_backlight(const struct screen *screen);
/* The current page's, or -1 where it is left to the display. */
int screen_background(const struct screen *screen);
/* True once the panel answers and shows this state. */
bool screen_is_online(const struct screen *screen);

/* Grows with every change. Note it, then ask screen_has_shown() at each SCREEN_SHOWN. */
uint64_t screen_revision(const struct screen *screen);
/* True if the panel has acknowledged everything that was set up to `revision`. */
bool screen_has_shown(const struct screen *screen, uint64_t revision);
