/* The topics of a display's items: their states and readings, and what touches send. */
#pragma once

#include "daemon/mqtt/outbox.h"
#include "screen/screen.h"

/* The retained ones. */
enum item_subject {
	ITEM_STATE,
	ITEM_READING,
	ITEM_READING_SHOWN,
	ITEM_SUBJECT_COUNT,
};

/* What follows "item/<name>/", or NULL if the item has no such topic. */
const char *item_subject_path(const struct item *item, enum item_subject subject);

/* A button's events on its "gesture" topic, in the words of Home Assistant's button triggers. */
#define GESTURE_PRESS_START "press_start"
#define GESTURE_PRESS_END "press_end"
#define GESTURE_TAP "single_press"
#define GESTURE_HOLD_START "long_press_start"
#define GESTURE_HOLD_END "long_press_end"

struct item_topics;

/* For the screen's present layout. `root` must outlive it. */
struct item_topics *item_topics_new(struct outbox *outbox, const struct screen *screen,
				    const char *root);
void item_topics_free(struct item_topics *topics);

/* Adds each retained topic to an object, as for retained_update(). */
void item_topics_list(const struct item_topics *topics, json_t *retained);
void item_topics_post_all(struct item_topics *topics);
/* Passes over an event that is not about an item. */
void item_topics_follow(struct item_topics *topics, const struct screen_event *event);
