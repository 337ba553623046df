/* Runs a connected session on our loop: the handshakes, reading, writing and the keep-alive. */
#pragma once

#include "daemon/mqtt/session.h"
#include "host/loop.h"

struct mqtt_connection;

struct mqtt_connection_ops {
	void (*accepted)(void *context);
	/* A backlog has cleared. May be NULL. */
	void (*drained)(void *context);
	/* The broker has handled all that was sent before this mqtt_connection_ask(). */
	void (*answered)(void *context, int request);
	/* The session has the cause. Free the connection. */
	void (*failed)(void *context);
};

/* `session` must outlive the connection. */
struct mqtt_connection *mqtt_connection_new(struct loop *loop, struct mqtt_session *session,
					    const struct mqtt_connection_ops *ops, void *context);
/* If the session has failed, what the kernel has not sent yet is discarded. */
void mqtt_connection_free(struct mqtt_connection *connection);
void mqtt_connection_hand_over(struct mqtt_connection *connection,
			       const struct mqtt_connection_ops *ops, void *context);

/* Packets are waiting for room in the socket. */
bool mqtt_connection_has_backlog(const struct mqtt_connection *connection);
/* What is sent now would be handled late. */
bool mqtt_connection_is_stalled(const struct mqtt_connection *connection);
/* Finds out, over the next two seconds, whether the broker is still at work. */
void mqtt_connection_check_alive(struct mqtt_connection *connection);
/* Sends a request with no effect. Returns the message id that its UNSUBACK will have. */
int mqtt_connection_ask(struct mqtt_connection *connection);
/* Takes the result of each libmosquitto call that sends. It makes no callback. */
void mqtt_connection_sent(struct mqtt_connection *connection, int result);
