/* The retained state of each of a display's alarms. */
#pragma once

#include "daemon/mqtt/outbox.h"
#include "screen/screen.h"

struct alarm_topics;

/* For the screen's present layout. */
struct alarm_topics *alarm_topics_new(struct outbox *outbox, const struct screen *screen,
				      const char *root);
void alarm_topics_free(struct alarm_topics *topics);

/* Adds each topic to an object, as for retained_update(). */
void alarm_topics_list(const struct alarm_topics *topics, json_t *retained);
void alarm_topics_post_all(struct alarm_topics *topics);
void alarm_topics_follow(struct alarm_topics *topics, const struct alarm *alarm);
