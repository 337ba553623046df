/* Announces a display to Home Assistant, and takes back whatever the display no longer has. */
#pragma once

#include "daemon/mqtt/display_topics.h"

/* Embed it. */
struct announcer {
	struct topics_host *host;
	const struct display *display;
	char *topic; /* NULL without discovery */
	/* The most announcements that have carried any removal in the last one; 0 if it had none.
	 */
	json_int_t repeats;
	bool withdrawal_seen;
	usec_t busy_until;
	bool hurried; /* the last announcement came before that */
	struct timer pause;
	struct outbox_entry *entry;
};

/* `entry` is the one that calls announcer_write(); it is posted when there is more to say. */
void announcer_init(struct announcer *announcer, struct topics_host *host,
		    const struct display *display, struct outbox_entry *entry);
void announcer_release(struct announcer *announcer);

/* `topics` is an object of the display's other retained topics, as for retained_update(). */
void announcer_write(struct announcer *announcer, json_t *topics);
void announcer_confirmed(struct announcer *announcer);
void announcer_disconnected(struct announcer *announcer);

/* Clears every topic of a display that is gone. */
void announcer_take_back(struct outbox *outbox, const char *display);
