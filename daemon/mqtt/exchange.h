/*
 * What is said on one accepted connection: messages both ways, subscriptions, and the requests that
 * show how far the broker has got with them.
 */
#pragma once

#include "daemon/mqtt/client.h"
#include "daemon/mqtt/connection.h"
#include "daemon/mqtt/size_limit.h"

struct exchange;

/* All of these must outlive it. Of `ops`, it calls `received`, `ready` and `confirmed`. */
struct exchange *exchange_new(struct timers *timers, struct mqtt_session *session,
			      struct mqtt_connection *connection, struct size_limit *limit,
			      const struct mqtt_client_ops *ops, void *context);
void exchange_free(struct exchange *exchange);

/* True while whatever can wait should, so that the broker's next move can be put down to one cause.
 */
bool exchange_is_paused(const struct exchange *exchange);

void exchange_publish_state(struct exchange *exchange, const char *topic, const char *text);
/* Always at QoS 0, so that no broker queues it for later. False if it is not sent. */
bool exchange_publish_event(struct exchange *exchange, const char *topic, const char *text,
			    bool retain);
void exchange_subscribe(struct exchange *exchange, const char *filter);
void exchange_unsubscribe(struct exchange *exchange, const char *filter);
void exchange_confirm(struct exchange *exchange);
void exchange_hold_until(struct exchange *exchange, const char *topic);
/* Pass on the connection's callback. */
void exchange_answered(struct exchange *exchange, int request);
