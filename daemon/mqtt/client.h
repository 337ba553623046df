/*
 * The broker, on our loop: connects, and reconnects with back-off.
 *
 * Messages travel at QoS 0 in a clean session. States are published again at each connect, and an
 * event that missed its moment must stay lost. QoS 1 serves only to learn why a broker refuses one.
 */
#pragma once

#include "config/config.h"
#include "host/loop.h"

struct mqtt_client;

struct mqtt_message {
	const char *topic;
	const void *payload; /* never NULL */
	size_t size;
	bool retained; /* replayed by the broker, not sent just now */
};

bool mqtt_message_says(const struct mqtt_message *message, const char *topic, const char *text);

struct mqtt_client_ops {
	void (*connected)(void *context);
	void (*disconnected)(void *context);
	void (*received)(void *context, const struct mqtt_message *message);
	/* mqtt_client_is_ready() may be true again. */
	void (*ready)(void *context);
	/* The broker has handled all that was sent before the latest mqtt_client_confirm(). */
	void (*confirmed)(void *context);
};

/* `config`, `id` and `will_topic` must outlive the client. */
struct mqtt_client *mqtt_client_new(struct loop *loop, const struct mqtt_config *config,
				    const char *id, const char *will_topic,
				    const struct mqtt_client_ops *ops, void *context);
/* Begins to connect, unless it has already. */
void mqtt_client_start(struct mqtt_client *client);
/* Frees the client. True if it was connected: mqtt_farewell() then goes on, and calls `left`. */
bool mqtt_client_leave(struct mqtt_client *client, void (*left)(void *context), void *context);

bool mqtt_client_is_connected(const struct mqtt_client *client);
/* Connected, with no backlog. Senders that wait for this keep memory bounded. */
bool mqtt_client_has_room(const struct mqtt_client *client);
/* It has room, and awaits no answer to a subscription or to a message of an untried size. */
bool mqtt_client_is_ready(const struct mqtt_client *client);

/* These do nothing while disconnected. An empty text clears a retained topic. */
void mqtt_client_retain(struct mqtt_client *client, const char *topic, const char *text);
void mqtt_client_subscribe(struct mqtt_client *client, const char *filter);
void mqtt_client_unsubscribe(struct mqtt_client *client, const char *filter);
void mqtt_client_confirm(struct mqtt_client *client);
/* See replays_hold(). */
void mqtt_client_hold_until(struct mqtt_client *client, const char *topic);
/* What is sent between `true` and `false` shares TCP segments, and so wakes the broker once. */
void mqtt_client_bundle(struct mqtt_client *client, bool bundling);
/* For what is worthless later: false, with nothing sent, if the broker is away or stalled. */
bool mqtt_client_send_now(struct mqtt_client *client, const char *topic, const char *text,
			  bool retain);
/* For what must follow an earlier message: it is queued even for a broker that has stalled. */
bool mqtt_client_send(struct mqtt_client *client, const char *topic, const char *text, bool retain);
