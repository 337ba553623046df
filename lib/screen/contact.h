/* A finger on an item. touch.c keeps these, and button.c and change.c say what the finger does. */
#pragma once

#include "screen/internal.h"

/* An item that is added to runs its actions. One that those add to does not. */
#define MAX_ADD_DEPTH 1

/* A finger that is, or was lately, on an item. */
struct contact {
	struct item_state *state;
	bool swallowed; /* it woke the screen, and does nothing else until it is lifted */

	/* button.c */
	bool pressed;
	bool releasing;		  /* while its on_release runs */
	enum press_end press_end; /* if the button were taken away now */
	struct timer long_press;
	struct timer page_left; /* releases the button, once the present actions have all run */

	/* change.c */
	struct timer pace; /* runs while a drag must not be reported again */
	bool dragged_on;
	uint16_t dragged_to;
	bool drag_reported;
	struct timer settle; /* runs until the slider has rested */
	int settle_depth;    /* the least add depth of the changes that it waits for */
	bool lost;	     /* the last change did not reach the device */

	/* touch.c */
	struct timer hold; /* runs while writes must wait */
	struct value held;
	uint64_t held_since; /* a revision; 0 if nothing is held */
	LIST_ENTRY(contact) link;
};

/* Returns false if the broker was not told. */
bool contact_emit(struct contact *contact, enum touch_kind kind);
/* `depth` counts the "add" actions that led here. False if something for a device was not sent. */
bool contact_run_actions(struct contact *contact, enum touch_kind kind, struct value value,
			 int depth);

void button_init(struct contact *contact);
void button_press(struct contact *contact);
/* The finger has come up. */
void button_lift(struct contact *contact);
/* The button is taken away, if it is held. */
void button_release(struct contact *contact);

void change_init(struct contact *contact);
/* How long after its last change an item has rested. 0 if that is at once. */
usec_t change_settle_time(const struct item *item);
/* Gives the item a value at once. */
void change_to(struct contact *contact, const struct value *value, int depth);
/* Reports the position now, or as soon as the pace of a drag allows. */
void change_drag(struct contact *contact, uint16_t raw);
/* These two do now what is waiting for a timer, if anything is. */
void change_report_drag(struct contact *contact);
void change_settle(struct contact *contact);
