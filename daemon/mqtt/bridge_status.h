/*
 * The daemon's own status topic. The daemon also subscribes to it, and so it is the one place
 * where it can see what the broker makes of its messages.
 */
#pragma once

#include "daemon/mqtt/outbox.h"

enum status_echo {
	ECHO_NOT_DUE,
	ECHO_AWAITED,
	ECHO_AWAITED_AGAIN, /* one came that may have been a replay */
	ECHO_SETTLED,
};

/* Embed it. */
struct bridge_status {
	struct outbox *outbox;
	const char *topic;
	struct outbox_entry entry;
	enum status_echo echo;
	struct timer echo_timer;
};

/* `topic` must outlive it. */
void bridge_status_init(struct bridge_status *status, struct outbox *outbox, struct timers *timers,
			const char *topic);
/* Posts `online`. */
void bridge_status_post(struct bridge_status *status);
/* Sends `offline` at once. Nothing is left to release after that. */
void bridge_status_sign_off(struct bridge_status *status);

/* Pass on these three of the client's callbacks. */
void bridge_status_received(struct bridge_status *status, const struct mqtt_message *message);
void bridge_status_confirmed(struct bridge_status *status);
void bridge_status_disconnected(struct bridge_status *status);
