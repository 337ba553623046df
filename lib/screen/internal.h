/* The inside of a screen's state, shared by the files of this folder only. */
#pragma once

#include "layout/convert.h"
#include "screen/gallery.h"
#include "screen/request.h"

/* What changes about an item. */
struct item_state {
	struct screen *screen;
	const struct item *item;
	struct value value;
	uint16_t raw;
	bool was_set;		 /* if not, it follows the layout's "value" */
	struct timer stale;	 /* runs while a source's reading is fresh */
	struct contact *contact; /* NULL until a finger has been here */
};

enum idle_stage {
	IDLE_AWAKE,
	IDLE_DIMMED,
	IDLE_DARK,
};

struct screen {
	const struct display_config *config;
	struct timers *timers;
	TAILQ_HEAD(, screen_observer) observers;

	const struct layout *layout;
	struct layout *own_layout; /* the one sent at run time, or NULL */
	struct item_state *states;
	json_t *stashed_values; /* values of the file's items while another layout lacks them */
	const struct page *page;
	json_t *backgrounds; /* by page: {"number": as it was set, "base": the layout's} */
	struct backlight backlight;
	struct screen_view view; /* as last announced */

	json_t *learnt;
	bool online;
	uint64_t revision;
	uint64_t shown;
	/* What was set from `from` on and then held for a finger only shows with `until`. */
	struct {
		uint64_t from;
		uint64_t until;
	} delayed;
	LIST_HEAD(, contact) contacts;

	enum idle_stage idle;
	struct timer idle_timer;
	struct timer home_timer;

	struct beep beeps[MAX_BEEPS];
	size_t beep_count;
	struct notification *notifications[MAX_NOTIFICATIONS]; /* the first is on the screen */
	size_t notification_count;
	struct timer notification_timer;

	struct {
		struct gallery_plan plan;
		struct overlay *overlay; /* NULL while there is no gallery */
		struct timer expiry;
	} gallery;
};

/* screen.c */
void screen_emit(struct screen *screen, const struct screen_event *event);
void screen_announce(struct screen *screen, enum screen_event_kind kind);
bool screen_check_online(const struct screen *screen, struct error *error);
/* Announces the view if it has changed. */
void screen_update_view(struct screen *screen);

/* item_state.c */
void item_states_adopt_layout(struct screen *screen, struct layout *own_layout);
void item_states_release(struct screen *screen);
/* Changes the value now. */
void item_state_store(struct item_state *state, const struct value *value);
/* Changes it as soon as no finger is in the way. */
void item_state_write(struct item_state *state, const struct value *value);

/* command.c */
enum conversion item_state_set(struct item_state *state, const json_t *input, struct error *error);

/* view.c */
void view_turn_to(struct screen *screen, const struct page *page);
int view_background(const struct screen *screen, const struct page *page);
void view_prune_backgrounds(struct screen *screen);

/* idle.c */
void idle_init(struct screen *screen);
void idle_wake(struct screen *screen);
void idle_postpone_home(struct screen *screen);
int idle_backlight(const struct screen *screen);

/* notification.c */
void notifications_init(struct screen *screen);
/* NULL unless one is showing. */
const struct page *notification_page(const struct screen *screen);
void notification_dismiss(struct screen *screen);
void notifications_drop(struct screen *screen);

/* gallery.c */
void gallery_init(struct screen *screen);

/* source.c */
void source_init(struct item_state *state);

/* touch.c */
/* Keeps the value for later and returns true if a finger was just on the item. */
bool contact_hold(struct item_state *state, const struct value *value);
/* The value that the item has, or is about to take. */
const struct value *contact_newest(const struct item_state *state);
bool contacts_hold_back(const struct screen *screen, uint64_t revision);
/* Moves the contact, if any, to the item's state in a new layout. With NULL, ends it. */
void contact_move(struct item_state *from, struct item_state *to);
/* The view is about to show another page. */
void contacts_leave_page(struct screen *screen);
void contacts_release_buttons(struct screen *screen);
