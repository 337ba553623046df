/* The inside of a screen's state, shared by the files of this folder only. */
#pragma once

#include "layout/convert.h"
#include "screen/alarm_page.h"
#include "screen/conditions.h"
#include "screen/entity_list.h"
#include "screen/gallery.h"
#include "screen/guards.h"
#include "screen/reading.h"
#include "screen/request.h"
#include "screen/review.h"
#include "screen/rules.h"
#include "screen/saved.h"

/* What changes about an item. */
struct item_state {
	struct screen *screen;
	const struct item *item;
	struct value value;
	uint16_t raw;
	bool was_set;			 /* if not, it follows the layout's "value" */
	struct reading *reading;	 /* or NULL */
	struct contact *contact;	 /* NULL until a finger has been here */
	struct expectation *expectation; /* likewise, and without a source */
	struct {
		unsigned int told;
		usec_t kept_until;
	} faults; /* in its source's messages */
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
	struct layout *own_layout;     /* the one sent at run time, or NULL */
	struct layout *derived_layout; /* see layouts.c; or NULL */
	int slots;
	struct entity_list entities;
	struct entity_cards entity_cards; /* that are in the layout */
	struct timer traits_timer;	  /* runs while they may be out of date */
	struct item_state *states;
	json_t *stashed_values; /* values of the file's items while another layout lacks them */
	json_t *stashed_readings;
	struct {
		usec_t offset; /* of the wall clock from the monotonic one */
		struct timer check;
	} clock;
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
	int add_depth; /* how many "add" actions have led to the actions that are running */

	enum idle_stage idle;
	struct timer idle_timer;
	struct timer home_timer;
	struct timer turn_timer;
	int turn_after; /* seconds, for this layout; 0 for never */
	bool is_turning;

	struct beep beeps[MAX_BEEPS];
	size_t beep_count;
	struct notification *notifications[MAX_NOTIFICATIONS]; /* the first is on the screen */
	size_t notification_count;
	struct timer notification_timer;

	struct dialog *dialog;	 /* or NULL */
	unsigned int key_serial; /* the last that was given to overlay_add_key() */
	/* What a finger is setting an item to, of which it will be asked when it rests. */
	struct {
		const struct item *item; /* or NULL */
		struct value value;
		struct timer rest;
	} proposal;
	usec_t pins_wait_until;

	struct review review;
	struct conditions conditions;
	struct guards guards;
	struct rules rules;
	struct alarm_status *alarms; /* as in the layout */
	struct alarm_page alarm_page;
	json_t *saved[SAVED_SECTION_COUNT]; /* each may be NULL */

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

/* layouts.c */
void layouts_init(struct screen *screen);
void layouts_release(struct screen *screen);
/* Lays out the cards of `list`, if they differ. It is for the caller to keep it, and feed them. */
bool layouts_follow_entities(struct screen *screen, const struct entity_list *list,
			     struct error *error);

/* entities.c */
void entities_init(struct screen *screen);
void entities_release(struct screen *screen);
void entities_feed_all(struct screen *screen);
/* For an item on a page of entities. Returns false if the touch cannot reach its entity. */
bool entities_take_touch(struct screen *screen, const struct item *item, enum touch_kind kind,
			 const struct value *value);

/* captions.c */
/* What there is to say of `item` may have changed. */
void captions_follow(struct screen *screen, const struct item *item);
void captions_refresh_page(struct screen *screen);

/* dialog.c */
/* NULL unless one is open. */
const struct page *dialog_page(const struct screen *screen);
/* The item that a finger is being asked about, or is about to be. Else NULL. */
const struct item *dialog_item(const struct screen *screen);
/* Also drops a question that has yet to be asked. */
void dialog_close(struct screen *screen);

/* question.c */
void question_init(struct screen *screen);
/* Asks whether the item is to have `value`, once nothing else has been proposed for `rest`. */
void question_propose(struct item_state *state, const struct value *value, usec_t rest);
/* What is proposed for it, or NULL. */
const struct value *question_proposed(const struct item_state *state);
void question_withdraw(struct screen *screen);

/* pin.c */
void pins_restore(struct screen *screen);

/* alarms.c */
void alarms_adopt_layout(struct screen *screen);
void alarms_release(struct screen *screen);
/* It is a step of screen_review(). */
void alarms_follow(struct screen *screen);
void alarm_acknowledge(struct screen *screen, const struct alarm *alarm);
bool alarm_wants_sound(const struct screen *screen, const struct alarm *alarm);
void alarm_note_sounded(struct screen *screen, const struct alarm *alarm);

/* beeps.c */
/* Does nothing if it cannot be queued. */
void beeps_add(struct screen *screen, struct beep beep);
/* Drops those that are waiting. */
void beeps_replace(struct screen *screen, struct beep beep);

/* item_state.c */
void item_states_adopt_layout(struct screen *screen, const struct layout *layout);
/* False if the value is only a placeholder, or an old reading. */
bool item_state_is_true(const struct item_state *state);
/* True if its value is not a mere default: it is a control, or somebody has given it one. */
bool item_state_has_value(const struct item_state *state);
/* What conditions judge: its reading, or else such a value. NULL if it is unknown. */
const struct value *item_state_reading(const struct item_state *state);
void item_states_release(struct screen *screen);
/* Changes the value now. */
void item_state_store(struct item_state *state, const struct value *value);
/* Changes it as soon as no finger is in the way. */
void item_state_write(struct item_state *state, const struct value *value);

/* command.c */
void item_state_warn_of_cut(const struct item_state *state, const struct value *value);

/* view.c */
void view_turn_to(struct screen *screen, const struct page *page);
int view_background(const struct screen *screen, const struct page *page);
void view_prune_backgrounds(struct screen *screen);
/* It does not wake an idle screen. */
void view_change_backlight(struct screen *screen, struct backlight backlight);

/* idle.c */
void idle_init(struct screen *screen);
/* As idle_wake(), but it is for the caller to update the view. */
void idle_restart(struct screen *screen);
void idle_wake(struct screen *screen);
void idle_postpone_home(struct screen *screen);
void idle_follow_layout(struct screen *screen);
/* Turns to the home page if the present one has a PIN. */
void idle_lock(struct screen *screen);
int idle_backlight(const struct screen *screen);

/* notification.c */
void notifications_init(struct screen *screen);
/* NULL unless one is showing. */
const struct page *notification_page(const struct screen *screen);
/* The time of the first runs only while no alarm covers it. */
void notifications_follow_view(struct screen *screen);
void notifications_drop(struct screen *screen);

/* gallery.c */
void gallery_init(struct screen *screen);

/* expectation.c. All of these do nothing for an item without a source. */
/* A finger is about to change the value. It `continues` what it began a moment ago. */
void expectation_prepare(struct item_state *state, bool continues);
/* Awaits the answer to a touch, if the source has "expect_within". */
void expectation_begin(struct item_state *state, const struct value *wanted);
/* The command has only now been sent. */
void expectation_extend(struct item_state *state);
/* True if the reading must wait. One that agrees ends the waiting. */
bool expectation_holds_back(struct item_state *state, const struct value *answer);
/* What the item goes back to if no answer comes; NULL if none is awaited. */
const struct value *expectation_fallback(const struct item_state *state);
/* Goes back now. */
void expectation_give_up(struct item_state *state);
void expectation_cancel(struct item_state *state);
void expectation_free(struct item_state *state);

/* touch.c */
/* Keeps the value for later and returns true if a finger was just on the item. */
bool contact_hold(struct item_state *state, const struct value *value);
/* Changes the value as a finger would, for an action. */
void contact_imitate(struct item_state *state, const struct value *value);
/* Likewise, for a number that a finger has typed. */
void contact_enter(struct item_state *state, const struct value *value);
/* Its question has been answered with yes. A button is pressed and released. */
void contact_confirm(struct item_state *state, const struct value *value);
/* Ends the touches on items that can no longer be touched. */
void contacts_follow_guards(struct screen *screen);
/* The value that the item has, or is about to take. */
const struct value *contact_newest(const struct item_state *state);
/* True while a finger is near, or the answer to its touch is awaited. */
bool contacts_are_busy(const struct screen *screen);
bool contacts_hold_back(const struct screen *screen, uint64_t revision);
/* Moves the contact, if any, to the item's state in a new layout. With NULL, ends it. */
void contact_move(struct item_state *from, struct item_state *to);

/* button.c */
/* The view is about to show another page. */
void contacts_leave_page(struct screen *screen);
void contacts_release_buttons(struct screen *screen);
