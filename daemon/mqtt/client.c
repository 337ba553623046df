#include "daemon/mqtt/client.h"

#include <errno.h>
#include <mqtt_protocol.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "daemon/mqtt/connection.h"
#include "host/worker.h"
#include "util/log.h"

#define FIRST_RETRY MSEC(125)
#define LAST_RETRY SECONDS(8)
/* A connection that ends sooner does not reset the back-off. */
#define SHORT_LIFE SECONDS(2)

enum client_phase {
	PHASE_WAITING,
	PHASE_CONNECTING, /* the session is the worker's */
	PHASE_GREETING,
	PHASE_CONNECTED,
};

struct mqtt_client {
	struct loop *loop;
	const struct mqtt_config *config;
	const char *id;
	const char *will_topic;
	const struct mqtt_client_ops *ops;
	void *context;
	struct worker *worker;

	enum client_phase phase;
	usec_t phase_began;
	int protocol;
	struct timer retry;
	usec_t retry_delay;
	struct error logged[2]; /* the last failure with each protocol version */

	struct mqtt_session *session;
	struct mqtt_connection *connection;
	int confirmation;    /* the message id that is awaited, or 0 */
	json_t *subscribing; /* filters by message id */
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

static usec_t now(const struct mqtt_client *client)
{
	return timers_now(loop_timers(client->loop));
}

static void enter(struct mqtt_client *client, enum client_phase phase)
{
	client->phase = phase;
	client->phase_began = now(client);
}

static struct mqtt_client *client_of(void *session)
{
	return ((struct mqtt_session *)session)->owner;
}

static bool is_connected(const struct mqtt_client *client)
{
	return client->phase == PHASE_CONNECTED && !client->session->failed;
}

static void close_session(struct mqtt_client *client)
{
	mqtt_connection_free(client->connection);
	mqtt_session_free(client->session);
	client->connection = NULL;
	client->session = NULL;
	json_object_clear(client->subscribing);
}

static void log_failure(struct mqtt_client *client)
{
	const struct error *error = &client->session->error;
	struct error *logged = client->logged;

	if (strcmp(error->text, logged[0].text) == 0 || strcmp(error->text, logged[1].text) == 0)
		return;
	logged[client->protocol == MQTT_PROTOCOL_V5] = *error;
	log_warning("MQTT: cannot connect to %s:%d, and will keep trying: %s", client->config->host,
		    client->config->port, error->text);
}

static void note_loss(struct mqtt_client *client)
{
	bool short_lived = now(client) - client->phase_began < SHORT_LIFE;

	log_warning("MQTT: lost %s:%d: %s", client->config->host, client->config->port,
		    client->session->error.text);
	if (!short_lived)
		client->retry_delay = FIRST_RETRY;
	else if (client->retry_delay > 4 * FIRST_RETRY)
		log_warning("MQTT: if this goes on, check that no other daemon has the id \"%s\"",
			    client->id);
}

/* Older brokers refuse MQTT 5 in several ways, some by just hanging up, so take turns. */
static int next_protocol(const struct mqtt_client *client)
{
	if (client->phase == PHASE_GREETING && client->session->answered)
		return client->protocol;
	if (client->phase == PHASE_GREETING && client->protocol == MQTT_PROTOCOL_V5)
		return MQTT_PROTOCOL_V311;
	return MQTT_PROTOCOL_V5;
}

static void give_up(void *context)
{
	struct mqtt_client *client = context;
	bool was_connected = client->phase == PHASE_CONNECTED;

	if (was_connected)
		note_loss(client);
	else
		log_failure(client);
	client->protocol = next_protocol(client);
	close_session(client);
	enter(client, PHASE_WAITING);
	timer_start(&client->retry, client->retry_delay);
	client->retry_delay = MIN(client->retry_delay * 2, LAST_RETRY);
	if (was_connected)
		client->ops->disconnected(client->context);
}

static void on_message(struct mosquitto *mosquitto UNUSED, void *session,
		       const struct mosquitto_message *raw)
{
	struct mqtt_client *client = client_of(session);
	struct mqtt_message message = {
		.topic = raw->topic,
		.payload = raw->payload ? raw->payload : "",
		.size = raw->payloadlen,
		.retained = raw->retain,
	};

	client->session->messages++;
	if (message.topic)
		client->ops->received(client->context, &message);
	/* On a stray EAGAIN libmosquitto would leave decrypted packets unread. */
	errno = 0;
}

static void on_suback(struct mosquitto *mosquitto UNUSED, void *session, int id, int count,
		      const int *granted)
{
	struct mqtt_client *client = client_of(session);
	struct message_key key = message_key(id);
	const char *filter = json_string_value(json_object_get(client->subscribing, key.text));

	if (filter && count > 0 && granted[0] >= MQTT_RC_UNSPECIFIED)
		log_warning("MQTT: the broker does not allow a subscription to %s", filter);
	json_object_del(client->subscribing, key.text);
}

static void on_unsuback(struct mosquitto *mosquitto UNUSED, void *session, int id)
{
	struct mqtt_client *client = client_of(session);

	if (id != client->confirmation)
		return;
	client->confirmation = 0;
	client->ops->confirmed(client->context);
	errno = 0;
}

static void on_accepted(void *context)
{
	struct mqtt_client *client = context;

	enter(client, PHASE_CONNECTED);
	memset(client->logged, 0, sizeof(client->logged));
	/* With a log callback, libmosquitto formats a line for every packet. */
	mosquitto_log_callback_set(client->session->mosquitto, NULL);
	log_info("MQTT: connected to %s:%d", client->config->host, client->config->port);
	client->ops->connected(client->context);
}

static void on_drained(void *context)
{
	struct mqtt_client *client = context;

	client->ops->ready(client->context);
}

static void on_tcp_connected(void *context)
{
	static const struct mqtt_connection_ops ops = { on_accepted, on_drained, give_up };
	struct mqtt_session *session = context;
	struct mqtt_client *client = session->owner;

	if (session->failed) {
		give_up(client);
		return;
	}
	mosquitto_message_callback_set(session->mosquitto, on_message);
	mosquitto_subscribe_callback_set(session->mosquitto, on_suback);
	mosquitto_unsubscribe_callback_set(session->mosquitto, on_unsuback);
	enter(client, PHASE_GREETING);
	client->confirmation = 0;
	client->connection = mqtt_connection_new(client->loop, session, &ops, client);
}

static void start_connecting(void *context)
{
	struct mqtt_client *client = context;
	AUTO_FREE char *client_id = xasprintf("%s-%s", client->config->base_topic, client->id);

	client->session =
		mqtt_session_new(client->config, client_id, client->will_topic, client->protocol);
	client->session->owner = client;
	enter(client, PHASE_CONNECTING);
	worker_run(client->worker, mqtt_session_connect, on_tcp_connected, client->session);
}

struct mqtt_client *mqtt_client_new(struct loop *loop, const struct mqtt_config *config,
				    const char *id, const char *will_topic,
				    const struct mqtt_client_ops *ops, void *context)
{
	struct mqtt_client *client = xcalloc(1, sizeof(*client));

	*client = (struct mqtt_client){
		.loop = loop,
		.config = config,
		.id = id,
		.will_topic = will_topic,
		.ops = ops,
		.context = context,
		.worker = worker_new(loop),
		.protocol = MQTT_PROTOCOL_V5,
		.retry_delay = FIRST_RETRY,
		.subscribing = json_object(),
	};
	/* Never cleaned up: an abandoned worker may still be inside the library. */
	mosquitto_lib_init();
	signal(SIGPIPE, SIG_IGN);
	timer_init(&client->retry, loop_timers(loop), start_connecting, client);
	start_connecting(client);
	return client;
}

static void say_goodbye(struct mqtt_client *client, usec_t deadline)
{
	mqtt_client_confirm(client);
	while (client->confirmation != 0) {
		if (mqtt_client_wait(client, deadline))
			continue;
		log_warning("MQTT: left %s:%d, which may not have taken the last messages",
			    client->config->host, client->config->port);
		return;
	}
	if (is_connected(client))
		mosquitto_disconnect(client->session->mosquitto);
}

void mqtt_client_free(struct mqtt_client *client, usec_t deadline)
{
	if (is_connected(client))
		say_goodbye(client, deadline);
	if (client->phase == PHASE_CONNECTING) {
		worker_free(client->worker, mqtt_session_free, client->session);
	} else {
		worker_free(client->worker, NULL, NULL);
		close_session(client);
	}
	timer_stop(&client->retry);
	json_decref(client->subscribing);
	free(client);
}

bool mqtt_client_is_ready(const struct mqtt_client *client)
{
	return is_connected(client) && !mqtt_connection_has_backlog(client->connection);
}

bool mqtt_client_wait(struct mqtt_client *client, usec_t deadline)
{
	usec_t left = deadline - now(client);

	if (!is_connected(client) || left <= 0)
		return false;
	mqtt_connection_wait(client->connection, left);
	return true;
}

static bool publish(struct mqtt_client *client, const char *topic, const char *text, bool retain)
{
	if (!is_connected(client))
		return false;

	int result = mosquitto_publish(client->session->mosquitto, NULL, topic, (int)strlen(text),
				       text, 0, retain);

	/* These are the message's fault, and a new connection would not help. */
	if (result == MOSQ_ERR_OVERSIZE_PACKET || result == MOSQ_ERR_INVAL ||
	    result == MOSQ_ERR_MALFORMED_UTF8)
		log_warning("MQTT: cannot publish %s: %s", topic,
			    result == MOSQ_ERR_OVERSIZE_PACKET ? "it is too large for the broker"
							       : "the topic is not valid");
	else
		mqtt_connection_sent(client->connection, result);
	return result == MOSQ_ERR_SUCCESS;
}

void mqtt_client_bundle(struct mqtt_client *client, bool bundling)
{
	if (is_connected(client))
		mqtt_session_set_tcp_option(client->session, TCP_CORK, bundling);
}

void mqtt_client_retain(struct mqtt_client *client, const char *topic, const char *text)
{
	publish(client, topic, text, true);
}

bool mqtt_client_send(struct mqtt_client *client, const char *topic, const char *text, bool retain)
{
	if (!is_connected(client))
		return false;
	mqtt_connection_check_alive(client->connection);
	return publish(client, topic, text, retain);
}

bool mqtt_client_send_now(struct mqtt_client *client, const char *topic, const char *text,
			  bool retain)
{
	return is_connected(client) && !mqtt_connection_is_stalled(client->connection) &&
	       mqtt_client_send(client, topic, text, retain);
}

void mqtt_client_subscribe(struct mqtt_client *client, const char *filter)
{
	int id = 0;

	if (!is_connected(client))
		return;

	int result = mosquitto_subscribe(client->session->mosquitto, &id, filter, 0);

	if (result == MOSQ_ERR_INVAL || result == MOSQ_ERR_MALFORMED_UTF8) {
		log_warning("MQTT: cannot subscribe to %s: the topic is not valid", filter);
		return;
	}
	mqtt_connection_sent(client->connection, result);
	json_object_set_new(client->subscribing, message_key(id).text, json_string(filter));
}

void mqtt_client_unsubscribe(struct mqtt_client *client, const char *filter)
{
	if (!is_connected(client))
		return;

	int result = mosquitto_unsubscribe(client->session->mosquitto, NULL, filter);

	if (result != MOSQ_ERR_INVAL && result != MOSQ_ERR_MALFORMED_UTF8)
		mqtt_connection_sent(client->connection, result);
}

void mqtt_client_confirm(struct mqtt_client *client)
{
	client->confirmation = is_connected(client) ? mqtt_connection_ask(client->connection) : 0;
}
