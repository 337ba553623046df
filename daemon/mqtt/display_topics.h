/* One display's topics: publishes its states, events and errors, and announces it. */
#pragma once

#include "daemon/displays.h"
#include "daemon/mqtt/outbox.h"

struct mirror;

/* What all the mirrors of a bridge share. */
struct mirror_host {
	const struct mqtt_config *config;
	const char *bridge_status;
	struct outbox *outbox;
	struct timers *timers;
	/* Pointers to the display's old items are stale from now on. */
	void (*layout_changed)(struct mirror_host *host, struct mirror *mirror);
};

struct mirror *mirror_new(struct mirror_host *host, struct display *display);
void mirror_free(struct mirror *mirror);

struct display *mirror_display(const struct mirror *mirror);
/* "<base topic>/<display>". */
const char *mirror_root(const struct mirror *mirror);

/* Posts the announcement and every state, with the status last. */
void mirror_publish_all(struct mirror *mirror);
/* Reports the display as offline from now on, ahead of whatever is waiting. */
void mirror_sign_off(struct mirror *mirror);
/* Tells the log and the error topic that a message on `topic` was refused. */
void mirror_report(struct mirror *mirror, const char *topic, const struct error *error);

/* Pass on these two of the client's callbacks. */
void mirror_confirmed(struct mirror *mirror);
void mirror_disconnected(struct mirror *mirror);
