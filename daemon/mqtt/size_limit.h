/*
 * Finds the size of message on which a broker hangs up, so that the daemon can do without those
 * and stay connected. A message that is larger than any which the connection has carried is on
 * trial until the broker answers a request that was sent right after it.
 */
#pragma once

#include "daemon/mqtt/session.h"

/* Some brokers limit the one, and some the other. */
struct message_size {
	size_t payload;
	size_t with_topic;
};

/* Embed it, zeroed. */
struct size_limit {
	size_t fatal;	/* the smallest payload that ends the connection, or 0 */
	size_t suspect; /* one that has done so once, or 0 */
	struct message_size carried;
	struct {
		char *topic; /* NULL if there is no trial */
		struct message_size size;
		int request; /* its message id */
		int reason;  /* that the broker gave for refusing the message, or 0 */
	} trial;
};

/* Forgets all, since the broker may come back with other settings. It also frees what it holds. */
void size_limit_reset(struct size_limit *limit);

bool size_limit_allows(const struct size_limit *limit, struct message_size size);
bool size_limit_needs_trial(const struct size_limit *limit, struct message_size size);
void size_limit_begin_trial(struct size_limit *limit, const char *topic, struct message_size size,
			    int request);
bool size_limit_is_on_trial(const struct size_limit *limit);

/* Pass on each answer to a request, and each refusal of a message. */
void size_limit_answered(struct size_limit *limit, int request);
void size_limit_refused(struct size_limit *limit, const char *topic, int reason);
/* The connection has ended. True if the message on trial may be why. */
bool size_limit_lost(struct size_limit *limit, const struct mqtt_session *session);
