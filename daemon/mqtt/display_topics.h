/* One display's topics: publishes its states, events and errors, and announces it. */
#pragma once

#include "daemon/displays.h"
#include "daemon/mqtt/outbox.h"

struct display_topics;

/* What the topics of all displays share. */
struct topics_host {
	const struct mqtt_config *config;
	const char *bridge_status;
	struct outbox *outbox;
	struct timers *timers;
	/* Pointers to the display's old items are stale from now on. */
	void (*layout_changed)(struct topics_host *host, struct display_topics *topics);
};

struct display_topics *display_topics_new(struct topics_host *host, struct display *display);
void display_topics_free(struct display_topics *topics);

struct display *display_topics_display(const struct display_topics *topics);
/* "<base topic>/<display>". */
const char *display_topics_root(const struct display_topics *topics);

/* Posts the announcement and every state, with the status last. */
void display_topics_publish_all(struct display_topics *topics);
/* Reports the display as offline from now on, ahead of whatever is waiting. */
void display_topics_sign_off(struct display_topics *topics);
/* Tells the log and the error topic that a message on `topic` was refused. */
void display_topics_report(struct display_topics *topics, const char *topic,
			   const struct error *error);

/* Pass on these two of the client's callbacks. */
void display_topics_confirmed(struct display_topics *topics);
void display_topics_disconnected(struct display_topics *topics);
