#include "daemon/mqtt/exchange.h"

#include <errno.h>
#include <mqtt_protocol.h>
#include <stdio.h>
#include <string.h>

#include "daemon/mqtt/replays.h"
#include "util/log.h"

#define LONGEST_PAUSE SECONDS(1)
#define MAX_WARNED_TOPICS 64
#define INFO_SUFFIX "/info"
#define FENCE_UNSENT (-1)

struct exchange {
	struct mqtt_session *session;
	struct mqtt_connection *connection;
	struct size_limit *limit;
	const struct mqtt_client_ops *ops;
	void *context;
	struct replays *replays;

	/* These two are the message ids that are awaited, or 0. */
	int confirmation;
	int fence; /* it follows the subscriptions */
	struct timer fence_due;
	struct timer pause;
	bool responsive; /* the broker has answered a request, and none has timed out since */

	json_t *subscribing; /* filters by message id */
	json_t *receipts;    /* [topic, size] by message id */
	json_t *warned;	     /* a set of topics */
};

struct message_key {
	char text[12];
};

static struct message_key message_key(int id)
{
	struct message_key key;

	snprintf(key.text, sizeof(key.text), "%d", id);
	return key;
}

static struct exchange *exchange_of(void *session)
{
	return ((struct mqtt_session *)session)->exchange;
}

static void start_pause(struct exchange *exchange)
{
	if (!timer_is_running(&exchange->pause))
		timer_start(&exchange->pause, LONGEST_PAUSE);
}

static void end_pause(struct exchange *exchange)
{
	timer_stop(&exchange->pause);
	exchange->ops->ready(exchange->context);
}

static void on_pause_too_long(void *context)
{
	struct exchange *exchange = context;

	exchange->responsive = false;
	end_pause(exchange);
}

bool exchange_is_paused(const struct exchange *exchange)
{
	return timer_is_running(&exchange->pause);
}

void exchange_answered(struct exchange *exchange, int request)
{
	exchange->responsive = true;
	size_limit_answered(exchange->limit, request);
	if (request == exchange->fence) {
		exchange->fence = 0;
		replays_served(exchange->replays);
	}
	if (exchange_is_paused(exchange) && !exchange->fence &&
	    !size_limit_is_on_trial(exchange->limit))
		end_pause(exchange);
	if (request == exchange->confirmation) {
		exchange->confirmation = 0;
		exchange->ops->confirmed(exchange->context);
	}
}

void exchange_confirm(struct exchange *exchange)
{
	exchange->confirmation = mqtt_connection_ask(exchange->connection);
}

/* Returns false, for the caller to return. */
static bool warn_once(struct exchange *exchange, const char *topic, size_t size, const char *cause)
{
	if (json_object_get(exchange->warned, topic) ||
	    json_object_size(exchange->warned) >= MAX_WARNED_TOPICS)
		return false;
	json_object_set_new_nocheck(exchange->warned, topic, json_true());
	log_warning("MQTT: cannot publish %s, of %zu bytes: %s", topic, size, cause);
	return false;
}

static const char *explain_refusal(int reason)
{
	if (reason == MQTT_RC_NOT_AUTHORIZED)
		return "not authorized; the broker's access list (ACL) must let the daemon write "
		       "there";
	if (reason == MQTT_RC_PACKET_TOO_LARGE)
		return "it is too large for the broker";
	return mosquitto_reason_string(reason);
}

static void on_puback(struct mosquitto *mosquitto UNUSED, void *session, int id, int reason,
		      const mosquitto_property *properties UNUSED)
{
	struct exchange *exchange = exchange_of(session);
	const char *topic;
	json_int_t size;

	/* It is also called for each message at QoS 0. */
	if (json_object_size(exchange->receipts) == 0)
		return;

	struct message_key key = message_key(id);

	if (reason >= MQTT_RC_UNSPECIFIED &&
	    json_unpack(json_object_get(exchange->receipts, key.text), "[sI]", &topic, &size) ==
		    0) {
		size_limit_refused(exchange->limit, topic, reason);
		warn_once(exchange, topic, (size_t)size, explain_refusal(reason));
	}
	json_object_del(exchange->receipts, key.text);
}

/*
 * Only at QoS 1 does MQTT 5 say why it refuses a message. The large ones, and each display's info,
 * are enough to meet any limit and access list, and do no harm if a subscriber gets them late.
 */
static bool wants_receipt(const struct exchange *exchange, const char *topic, size_t size)
{
	const char *last_level = strrchr(topic, '/');

	/* Beyond the broker's quota, libmosquitto would hold it back and let newer ones pass. */
	return (size > MAX_TEXT_BYTES || (last_level && strcmp(last_level, INFO_SUFFIX) == 0)) &&
	       json_object_size(exchange->receipts) < exchange->session->max_receipts;
}

/* A broker that answers nothing anyway says nothing about the message by hanging up. */
static void put_on_trial(struct exchange *exchange, const char *topic, struct message_size size)
{
	if (!exchange->responsive || !size_limit_needs_trial(exchange->limit, size))
		return;
	size_limit_begin_trial(exchange->limit, topic, size,
			       mqtt_connection_ask(exchange->connection));
	start_pause(exchange);
}

static bool publish(struct exchange *exchange, const char *topic, const char *text, bool retain,
		    bool receipt)
{
	struct mqtt_session *session = exchange->session;
	size_t length = strlen(text);
	struct message_size size = { length, length + strlen(topic) };
	int qos = receipt ? 1 : 0;
	int id = 0;

	retain &= session->dialect.retain;
	if (!size_limit_allows(exchange->limit, size))
		return warn_once(exchange, topic, length, "the broker would hang up");

	int result =
		mosquitto_publish(session->mosquitto, &id, topic, (int)length, text, qos, retain);

	/* These are the message's fault, and a new connection would not help. */
	if (result == MOSQ_ERR_OVERSIZE_PACKET)
		return warn_once(exchange, topic, length,
				 explain_refusal(MQTT_RC_PACKET_TOO_LARGE));
	if (result == MOSQ_ERR_INVAL || result == MOSQ_ERR_MALFORMED_UTF8)
		return warn_once(exchange, topic, length, "the topic is not valid");
	mqtt_connection_sent(exchange->connection, result);
	if (receipt)
		json_object_set_new(exchange->receipts, message_key(id).text,
				    json_pack("[sI]", topic, (json_int_t)length));
	put_on_trial(exchange, topic, size);
	return result == MOSQ_ERR_SUCCESS;
}

void exchange_publish_state(struct exchange *exchange, const char *topic, const char *text)
{
	publish(exchange, topic, text, true, wants_receipt(exchange, topic, strlen(text)));
}

bool exchange_publish_event(struct exchange *exchange, const char *topic, const char *text,
			    bool retain)
{
	return publish(exchange, topic, text, retain, false);
}

static void on_message(struct mosquitto *mosquitto UNUSED, void *context,
		       const struct mosquitto_message *raw)
{
	struct mqtt_session *session = context;

	session->messages++;
	if (raw->topic)
		replays_receive(exchange_of(session)->replays, raw);
	/* On a stray EAGAIN libmosquitto would leave decrypted packets unread. */
	errno = 0;
}

void exchange_hold_until(struct exchange *exchange, const char *topic)
{
	replays_hold(exchange->replays, topic);
}

static void on_suback(struct mosquitto *mosquitto UNUSED, void *session, int id, int count,
		      const int *granted)
{
	struct exchange *exchange = exchange_of(session);
	struct message_key key = message_key(id);
	const char *filter = json_string_value(json_object_get(exchange->subscribing, key.text));

	if (filter && count > 0 && granted[0] >= MQTT_RC_UNSPECIFIED)
		log_warning("MQTT: the broker does not allow a subscription to %s", filter);
	json_object_del(exchange->subscribing, key.text);
}

/* A SUBACK comes before the replays, so it takes another request to find their end. */
static void send_fence(void *context)
{
	struct exchange *exchange = context;

	exchange->fence = mqtt_connection_ask(exchange->connection);
}

void exchange_subscribe(struct exchange *exchange, const char *filter)
{
	int id = 0;
	int result = mosquitto_subscribe(exchange->session->mosquitto, &id, filter, 0);

	if (result == MOSQ_ERR_INVAL || result == MOSQ_ERR_MALFORMED_UTF8) {
		log_warning("MQTT: cannot subscribe to %s: the topic is not valid", filter);
		return;
	}
	mqtt_connection_sent(exchange->connection, result);
	json_object_set_new(exchange->subscribing, message_key(id).text, json_string(filter));
	replays_subscribed(exchange->replays, filter);
	/* Whoever sees the states that follow can count on being heard. */
	if (!exchange->fence)
		start_pause(exchange);
	exchange->fence = FENCE_UNSENT;
	timer_soon(&exchange->fence_due);
}

void exchange_unsubscribe(struct exchange *exchange, const char *filter)
{
	int result = mosquitto_unsubscribe(exchange->session->mosquitto, NULL, filter);

	if (result != MOSQ_ERR_INVAL && result != MOSQ_ERR_MALFORMED_UTF8)
		mqtt_connection_sent(exchange->connection, result);
}

struct exchange *exchange_new(struct timers *timers, struct mqtt_session *session,
			      struct mqtt_connection *connection, struct size_limit *limit,
			      const struct mqtt_client_ops *ops, void *context)
{
	struct exchange *exchange = xcalloc(1, sizeof(*exchange));

	*exchange = (struct exchange){
		.session = session,
		.connection = connection,
		.limit = limit,
		.ops = ops,
		.context = context,
		.replays = replays_new(timers, ops->received, context),
		.subscribing = json_object(),
		.receipts = json_object(),
		.warned = json_object(),
	};
	timer_init(&exchange->fence_due, timers, send_fence, exchange);
	timer_init(&exchange->pause, timers, on_pause_too_long, exchange);
	session->exchange = exchange;
	mosquitto_message_callback_set(session->mosquitto, on_message);
	mosquitto_subscribe_callback_set(session->mosquitto, on_suback);
	mosquitto_publish_v5_callback_set(session->mosquitto, on_puback);
	return exchange;
}

void exchange_free(struct exchange *exchange)
{
	if (!exchange)
		return;
	mosquitto_message_callback_set(exchange->session->mosquitto, NULL);
	mosquitto_subscribe_callback_set(exchange->session->mosquitto, NULL);
	mosquitto_publish_v5_callback_set(exchange->session->mosquitto, NULL);
	timer_stop(&exchange->fence_due);
	timer_stop(&exchange->pause);
	replays_free(exchange->replays);
	json_decref(exchange->subscribing);
	json_decref(exchange->receipts);
	json_decref(exchange->warned);
	free(exchange);
}
