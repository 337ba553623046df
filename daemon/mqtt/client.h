/*
 * The broker, on our loop: connects, and reconnects with back-off.
 *
 * Everything travels at QoS 0 in a clean session. States are published again at each connect, and
 * an event that missed its moment must stay lost, so a higher level would only add round trips.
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

struct mqtt_client_ops {
	void (*connected)(void *context);
	void (*disconnected)(void *context);
	void (*received)(void *context, const struct mqtt_message *message);
	/* A backlog has cleared: mqtt_client_is_ready() is true again. */
	void (*ready)(void *context);
	/* The broker has handled all that was sent before the latest mqtt_client_confirm(). */
	void (*confirmed)(void *context);
};

/* `config`, `id` and `will_topic` must outlive the client. */
struct mqtt_client *mqtt_client_new(struct loop *loop, const struct mqtt_config *config,
				    const char *id, const char *will_topic,
				    const struct mqtt_client_ops *ops, void *context);
/* Says goodbye if the broker confirms everything by `deadline`; otherwise the will speaks. */
void mqtt_client_free(struct mqtt_client *client, usec_t deadline);

/* Connected, with no backlog. Senders that wait for this keep memory bounded. */
bool mqtt_client_is_ready(const struct mqtt_client *client);
/* Blocks for one round of traffic, when stopping. False if disconnected or past `deadline`. */
bool mqtt_client_wait(struct mqtt_client *client, usec_t deadline);

/* These do nothing while disconnected. An empty text clears a retained topic. */
void mqtt_client_retain(struct mqtt_client *client, const char *topic, const char *text);
void mqtt_client_subscribe(struct mqtt_client *client, const char *filter);
void mqtt_client_unsubscribe(struct mqtt_client *client, const char *filter);
void mqtt_client_confirm(struct mqtt_client *client);
/* What is sent between `true` and `false` shares TCP segments, and so wakes the broker once. */
void mqtt_client_bundle(struct mqtt_client *client, bool bundling);
/* For what is worthless later: false, with nothing sent, if the broker is away or stalled. */
bool mqtt_client_send_now(struct mqtt_client *client, const char *topic, const char *text,
			  bool retain);
/* For what must follow an earlier message: it is queued even for a broker that has stalled. */
bool mqtt_client_send(struct mqtt_client *client, const char *topic, const char *text, bool retain);
