#include "daemon/mqtt/client.h"

#include <mqtt_protocol.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <string.h>

#include "daemon/mqtt/dialect.h"
#include "daemon/mqtt/exchange.h"
#include "daemon/mqtt/farewell.h"
#include "host/worker.h"
#include "util/log.h"

#define FIRST_RETRY MSEC(125)
#define LAST_RETRY SECONDS(8)
/* A connection that ends sooner does not reset the back-off. */
#define SHORT_LIFE SECONDS(2)
/* Unless it taught us something of the size limit, and not too many in a row have. */
#define MAX_LESSONS 16

enum client_phase {
	PHASE_UNSTARTED,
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
	struct dialect_search dialect;
	struct size_limit size_limit;
	struct timer retry;
	usec_t retry_delay;
	unsigned int lessons;
	struct error logged[2]; /* the last failure with each protocol version */

	struct mqtt_session *session;
	struct mqtt_connection *connection;
	struct exchange *exchange; /* while connected */
};

bool mqtt_message_says(const struct mqtt_message *message, const char *topic, const char *text)
{
	return message->size == strlen(text) &&
	       memcmp(message->payload, text, message->size) == 0 &&
	       strcmp(message->topic, topic) == 0;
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

bool mqtt_client_is_connected(const struct mqtt_client *client)
{
	return client->phase == PHASE_CONNECTED && !client->session->failed;
}

static void close_session(struct mqtt_client *client)
{
	exchange_free(client->exchange);
	mqtt_connection_free(client->connection);
	mqtt_session_free(client->session);
	client->exchange = NULL;
	client->connection = NULL;
	client->session = NULL;
}

static void log_failure(struct mqtt_client *client)
{
	const struct error *error = &client->session->error;
	struct error *logged = client->logged;

	if (strcmp(error->text, logged[0].text) == 0 || strcmp(error->text, logged[1].text) == 0)
		return;
	logged[client->session->dialect.protocol == MQTT_PROTOCOL_V5] = *error;
	log_warning("MQTT: cannot connect to %s:%d, and will keep trying: %s", client->config->host,
		    client->config->port, error->text);
}

static void note_loss(struct mqtt_client *client)
{
	const struct mqtt_session *session = client->session;
	bool short_lived = now(client) - client->phase_began < SHORT_LIFE;

	log_warning("MQTT: lost %s:%d: %s", client->config->host, client->config->port,
		    session->error.text);
	dialect_reset(&client->dialect);
	if (!short_lived)
		client->lessons = 0;

	bool learnt = size_limit_lost(&client->size_limit, session);

	if (!short_lived || (learnt && client->lessons++ < MAX_LESSONS))
		client->retry_delay = FIRST_RETRY;
	if (session->reason ? session->reason == MQTT_RC_SESSION_TAKEN_OVER
			    : client->retry_delay > 4 * FIRST_RETRY)
		log_warning("MQTT: if this goes on, check that no other daemon has the id \"%s\"",
			    client->id);
}

static void note_refusal(struct mqtt_client *client)
{
	const struct mqtt_session *session = client->session;

	/* The next attempt does without. */
	if (session->reason != MQTT_RC_RETAIN_NOT_SUPPORTED || !session->dialect.retain)
		log_failure(client);
	dialect_refused(&client->dialect, session);
}

static void note_absence(struct mqtt_client *client)
{
	log_failure(client);
	dialect_reset(&client->dialect);
	size_limit_reset(&client->size_limit);
}

static void give_up(void *context)
{
	struct mqtt_client *client = context;
	bool was_connected = client->phase == PHASE_CONNECTED;

	if (was_connected)
		note_loss(client);
	else if (client->phase == PHASE_GREETING)
		note_refusal(client);
	else
		note_absence(client);
	close_session(client);
	enter(client, PHASE_WAITING);
	timer_start(&client->retry, client->retry_delay);
	client->retry_delay = MIN(client->retry_delay * 2, LAST_RETRY);
	if (was_connected)
		client->ops->disconnected(client->context);
}

static void on_accepted(void *context)
{
	struct mqtt_client *client = context;
	struct mqtt_session *session = client->session;

	dialect_accepted(&client->dialect, session);
	if (session->failed)
		return;
	enter(client, PHASE_CONNECTED);
	memset(client->logged, 0, sizeof(client->logged));
	/* With a log callback, libmosquitto formats a line for every packet. */
	mosquitto_log_callback_set(session->mosquitto, NULL);
	client->exchange = exchange_new(loop_timers(client->loop), session, client->connection,
					&client->size_limit, client->ops, client->context);
	log_info("MQTT: connected to %s:%d", client->config->host, client->config->port);
	if (!session->dialect.retain)
		log_warning("MQTT: the broker does not retain messages, so a new subscriber learns "
			    "a state only when it next changes");
	client->ops->connected(client->context);
}

static void on_answered(void *context, int request)
{
	struct mqtt_client *client = context;

	if (client->exchange)
		exchange_answered(client->exchange, request);
}

static void on_drained(void *context)
{
	struct mqtt_client *client = context;

	client->ops->ready(client->context);
}

static void on_tcp_connected(void *context)
{
	static const struct mqtt_connection_ops ops = {
		.accepted = on_accepted,
		.drained = on_drained,
		.answered = on_answered,
		.failed = give_up,
	};
	struct mqtt_session *session = context;
	struct mqtt_client *client = session->client;

	if (session->failed) {
		give_up(client);
		return;
	}
	enter(client, PHASE_GREETING);
	client->connection = mqtt_connection_new(client->loop, session, &ops, client);
}

static void start_connecting(void *context)
{
	struct mqtt_client *client = context;
	AUTO_FREE char *client_id = xasprintf("%s-%s", client->config->base_topic, client->id);

	client->session = mqtt_session_new(client->config, client_id, client->will_topic,
					   client->dialect.next);
	client->session->client = client;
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
		.retry_delay = FIRST_RETRY,
	};
	/* Never cleaned up: an abandoned worker may still be inside the library. */
	mosquitto_lib_init();
	signal(SIGPIPE, SIG_IGN);
	timer_init(&client->retry, loop_timers(loop), start_connecting, client);
	dialect_reset(&client->dialect);
	return client;
}

void mqtt_client_start(struct mqtt_client *client)
{
	if (client->phase == PHASE_UNSTARTED)
		start_connecting(client);
}

bool mqtt_client_leave(struct mqtt_client *client, void (*left)(void *context), void *context)
{
	bool connected = mqtt_client_is_connected(client);
	bool connecting = client->phase == PHASE_CONNECTING;

	worker_free(client->worker, connecting ? mqtt_session_free : NULL, client->session);
	if (connected) {
		exchange_free(client->exchange);
		mqtt_farewell(client->loop, client->session, client->connection, left, context);
	} else if (!connecting) {
		close_session(client);
	}
	timer_stop(&client->retry);
	size_limit_reset(&client->size_limit);
	free(client);
	return connected;
}

bool mqtt_client_has_room(const struct mqtt_client *client)
{
	return mqtt_client_is_connected(client) && !mqtt_connection_has_backlog(client->connection);
}

bool mqtt_client_is_ready(const struct mqtt_client *client)
{
	return mqtt_client_has_room(client) && !exchange_is_paused(client->exchange);
}

void mqtt_client_bundle(struct mqtt_client *client, bool bundling)
{
	if (mqtt_client_is_connected(client))
		mqtt_session_set_tcp_option(client->session, TCP_CORK, bundling);
}

void mqtt_client_retain(struct mqtt_client *client, const char *topic, const char *text)
{
	if (mqtt_client_is_connected(client))
		exchange_publish_state(client->exchange, topic, text);
}

bool mqtt_client_send(struct mqtt_client *client, const char *topic, const char *text, bool retain)
{
	if (!mqtt_client_is_connected(client))
		return false;
	mqtt_connection_check_alive(client->connection);
	return exchange_publish_event(client->exchange, topic, text, retain);
}

bool mqtt_client_send_now(struct mqtt_client *client, const char *topic, const char *text,
			  bool retain)
{
	return mqtt_client_is_connected(client) &&
	       !mqtt_connection_is_stalled(client->connection) &&
	       mqtt_client_send(client, topic, text, retain);
}

void mqtt_client_subscribe(struct mqtt_client *client, const char *filter)
{
	if (mqtt_client_is_connected(client))
		exchange_subscribe(client->exchange, filter);
}

void mqtt_client_unsubscribe(struct mqtt_client *client, const char *filter)
{
	if (mqtt_client_is_connected(client))
		exchange_unsubscribe(client->exchange, filter);
}

void mqtt_client_confirm(struct mqtt_client *client)
{
	if (mqtt_client_is_connected(client))
		exchange_confirm(client->exchange);
}

void mqtt_client_hold_until(struct mqtt_client *client, const char *topic)
{
	if (mqtt_client_is_connected(client))
		exchange_hold_until(client->exchange, topic);
}
