#include "daemon/mqtt/client.h"

#include <errno.h>
#include <mqtt_protocol.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "daemon/mqtt/session.h"
#include "daemon/worker.h"
#include "util/log.h"

#define FIRST_RETRY MSEC(125)
#define LAST_RETRY SECONDS(8)
#define HANDSHAKE_TIME SECONDS(10)
#define TICK SECONDS(1)
/* A connection that ends sooner does not reset the back-off. */
#define SHORT_LIFE SECONDS(2)
/* A backlog that is older means a stalled broker, not a busy one. */
#define STALL_TIME MSEC(500)
/* Enough to collapse a burst, and few enough that a touch waits about a millisecond at most. */
#define MESSAGES_PER_TURN 256

enum phase {
	PHASE_WAITING,
	PHASE_DIALLING, /* the session is the worker's */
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

	enum phase phase;
	usec_t phase_began;
	int protocol;
	struct timer retry;
	usec_t retry_delay;
	struct error logged[2]; /* the last failure with each protocol version */

	struct mqtt_session *session;
	struct event *readable;
	struct event *writable;
	struct timer tick;
	struct timer settle;
	bool answered;	      /* CONNACK came, so the broker speaks this protocol version */
	bool accepted;	      /* and it said yes */
	bool owes_ack;	      /* nothing was written since the last read */
	usec_t backlog_began; /* or USEC_NEVER */
	unsigned int messages;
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

static void enter(struct mqtt_client *client, enum phase phase)
{
	client->phase = phase;
	client->phase_began = now(client);
}

static struct mqtt_client *client_of(void *session)
{
	return ((struct mqtt_session *)session)->owner;
}

static int socket_of(const struct mqtt_client *client)
{
	return mosquitto_socket(client->session->mosquitto);
}

static bool is_connected(const struct mqtt_client *client)
{
	return client->phase == PHASE_CONNECTED && !client->session->failed;
}

static void check(struct mqtt_client *client, int result)
{
	if (result != MOSQ_ERR_SUCCESS)
		mqtt_session_fail_with(client->session, result);
}

static void close_session(struct mqtt_client *client)
{
	/* An orderly close would still deliver what waits in the kernel, however late. */
	static const struct linger discard = { .l_onoff = 1 };

	if (client->readable) {
		event_free(client->readable);
		event_free(client->writable);
		setsockopt(socket_of(client), SOL_SOCKET, SO_LINGER, &discard, sizeof(discard));
	}
	client->readable = client->writable = NULL;
	timer_stop(&client->tick);
	timer_stop(&client->settle);
	json_object_clear(client->subscribing);
	mqtt_session_free(client->session);
	client->session = NULL;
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
	if (client->phase == PHASE_GREETING && client->answered)
		return client->protocol;
	if (client->phase == PHASE_GREETING && client->protocol == MQTT_PROTOCOL_V5)
		return MQTT_PROTOCOL_V311;
	return MQTT_PROTOCOL_V5;
}

static void give_up(struct mqtt_client *client)
{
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

static void on_connack(struct mosquitto *mosquitto UNUSED, void *session, int code)
{
	struct mqtt_client *client = client_of(session);

	client->answered = code != MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION &&
			   code != CONNACK_REFUSED_PROTOCOL_VERSION;
	client->accepted = code == 0;
	if (client->accepted)
		return;

	AUTO_FREE char *cause =
		xasprintf("the broker refused: %s", code < MQTT_RC_UNSPECIFIED
							    ? mosquitto_connack_string(code)
							    : mosquitto_reason_string(code));

	mqtt_session_fail(session, cause);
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

	client->messages++;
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

/* During the TLS handshake, newer libmosquittos want to write when OpenSSL waits to read. */
static bool wants_to_write(const struct mqtt_client *client)
{
	const SSL *tls = mosquitto_ssl_get(client->session->mosquitto);

	if (tls && !SSL_is_init_finished(tls))
		return SSL_want_write(tls);
	return mosquitto_want_write(client->session->mosquitto);
}

/* Writes what is queued, and watches for room only while some of it is left. */
static void write_queued(struct mqtt_client *client)
{
	bool had_backlog = client->backlog_began != USEC_NEVER;

	if (!client->session->failed && wants_to_write(client))
		check(client, mosquitto_loop_write(client->session->mosquitto, 1));
	if (client->session->failed || wants_to_write(client) == had_backlog)
		return;
	if (!had_backlog) {
		client->backlog_began = now(client);
		event_add(client->writable, NULL);
		return;
	}
	client->backlog_began = USEC_NEVER;
	event_del(client->writable);
	if (is_connected(client))
		client->ops->ready(client->context);
}

static void read_messages(struct mqtt_client *client)
{
	unsigned int before;

	client->messages = 0;
	do {
		before = client->messages;
		check(client, mosquitto_loop_read(client->session->mosquitto, 1));
	} while (!client->session->failed && client->messages != before &&
		 client->messages < MESSAGES_PER_TURN);
	client->owes_ack = true;
}

static void finish_greeting(struct mqtt_client *client)
{
	enter(client, PHASE_CONNECTED);
	memset(client->logged, 0, sizeof(client->logged));
	/* With a log callback, libmosquitto formats a line for every packet. */
	mosquitto_log_callback_set(client->session->mosquitto, NULL);
	log_info("MQTT: connected to %s:%d", client->config->host, client->config->port);
	client->ops->connected(client->context);
}

/* libmosquitto 2.0.11 takes a hang-up in the TLS handshake for progress, and would spin. */
static void greet(struct mqtt_client *client)
{
	struct pollfd peer = { .fd = socket_of(client), .events = POLLRDHUP };
	bool hung_up = poll(&peer, 1, 0) > 0;

	check(client, mosquitto_loop_read(client->session->mosquitto, 1));
	if (client->accepted && !client->session->failed)
		finish_greeting(client);
	else if (hung_up)
		mqtt_session_fail_with(client->session, MOSQ_ERR_CONN_LOST);
}

static void exchange(struct mqtt_client *client, bool can_read)
{
	if (client->phase == PHASE_GREETING)
		greet(client);
	else if (can_read)
		read_messages(client);
	write_queued(client);
	if (client->session->failed)
		give_up(client);
	else
		timer_soon(&client->settle);
}

static void on_socket(evutil_socket_t fd UNUSED, short what, void *context)
{
	exchange(context, what & EV_READ);
}

/*
 * Runs after the replies to what was read. If there were none to carry TCP's acknowledgement, send
 * it now: most brokers use Nagle's algorithm, and would hold the next message for 40 ms.
 */
static void on_settle(void *context)
{
	struct mqtt_client *client = context;
	const int on = 1;

	write_queued(client);
	if (client->session->failed)
		give_up(client);
	else if (client->owes_ack)
		setsockopt(socket_of(client), IPPROTO_TCP, TCP_QUICKACK, &on, sizeof(on));
}

static void on_tick(void *context)
{
	struct mqtt_client *client = context;

	timer_start(&client->tick, TICK);
	if (client->phase == PHASE_CONNECTED)
		check(client, mosquitto_loop_misc(client->session->mosquitto));
	else if (now(client) - client->phase_began >= HANDSHAKE_TIME)
		mqtt_session_fail(client->session, "the broker does not answer");
	client->owes_ack = false;
	on_settle(client);
}

static struct event *new_watch(struct mqtt_client *client, short what)
{
	return event_new(loop_base(client->loop), socket_of(client), (short)(what | EV_PERSIST),
			 on_socket, client);
}

static void on_dialled(void *context)
{
	struct mqtt_session *session = context;
	struct mqtt_client *client = session->owner;

	if (session->failed) {
		give_up(client);
		return;
	}
	enter(client, PHASE_GREETING);
	client->answered = client->accepted = false;
	client->backlog_began = USEC_NEVER;
	client->confirmation = 0;
	mosquitto_connect_callback_set(session->mosquitto, on_connack);
	mosquitto_message_callback_set(session->mosquitto, on_message);
	mosquitto_subscribe_callback_set(session->mosquitto, on_suback);
	mosquitto_unsubscribe_callback_set(session->mosquitto, on_unsuback);
	client->readable = new_watch(client, EV_READ);
	client->writable = new_watch(client, EV_WRITE);
	event_add(client->readable, NULL);
	timer_start(&client->tick, TICK);
	timer_soon(&client->settle);
}

static void dial(void *context)
{
	struct mqtt_client *client = context;
	AUTO_FREE char *client_id = xasprintf("%s-%s", client->config->base_topic, client->id);

	client->session =
		mqtt_session_new(client->config, client_id, client->will_topic, client->protocol);
	client->session->owner = client;
	enter(client, PHASE_DIALLING);
	worker_run(client->worker, mqtt_session_dial, on_dialled, client->session);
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
	timer_init(&client->retry, loop_timers(loop), dial, client);
	timer_init(&client->tick, loop_timers(loop), on_tick, client);
	timer_init(&client->settle, loop_timers(loop), on_settle, client);
	dial(client);
	return client;
}

static void say_goodbye(struct mqtt_client *client, usec_t deadline)
{
	mqtt_client_confirm(client);
	while (client->confirmation != 0) {
		if (!mqtt_client_wait(client, deadline))
			return;
	}
	if (!is_connected(client))
		return;
	event_del(client->readable);
	mosquitto_disconnect(client->session->mosquitto);
}

void mqtt_client_free(struct mqtt_client *client, usec_t deadline)
{
	if (is_connected(client))
		say_goodbye(client, deadline);
	if (client->phase == PHASE_DIALLING) {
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
	return is_connected(client) && client->backlog_began == USEC_NEVER;
}

bool mqtt_client_wait(struct mqtt_client *client, usec_t deadline)
{
	usec_t left = deadline - now(client);

	if (!is_connected(client) || left <= 0)
		return false;

	struct pollfd peer = {
		.fd = socket_of(client),
		.events = wants_to_write(client) ? POLLIN | POLLOUT : POLLIN,
	};

	poll(&peer, 1, (int)(left / MSEC(1)) + 1);
	exchange(client, true);
	return true;
}

/* The caller may be deep inside a callback, so a failure is only noted here. */
static void note_sent(struct mqtt_client *client, int result)
{
	check(client, result);
	client->owes_ack = false;
	if (!client->session->failed && !mosquitto_want_write(client->session->mosquitto))
		return;
	timer_soon(&client->settle);
	if (client->backlog_began == USEC_NEVER && !client->session->failed) {
		client->backlog_began = now(client);
		event_add(client->writable, NULL);
	}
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
		note_sent(client, result);
	return result == MOSQ_ERR_SUCCESS;
}

void mqtt_client_retain(struct mqtt_client *client, const char *topic, const char *text)
{
	publish(client, topic, text, true);
}

bool mqtt_client_send_now(struct mqtt_client *client, const char *topic, const char *text,
			  bool retain)
{
	if (client->backlog_began < now(client) - STALL_TIME)
		return false;
	return publish(client, topic, text, retain);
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
	note_sent(client, result);
	json_object_set_new(client->subscribing, message_key(id).text, json_string(filter));
}

static int unsubscribe(struct mqtt_client *client, const char *filter)
{
	int id = 0;

	if (!is_connected(client))
		return 0;

	int result = mosquitto_unsubscribe(client->session->mosquitto, &id, filter);

	if (result != MOSQ_ERR_INVAL && result != MOSQ_ERR_MALFORMED_UTF8)
		note_sent(client, result);
	return id;
}

void mqtt_client_unsubscribe(struct mqtt_client *client, const char *filter)
{
	unsubscribe(client, filter);
}

/* Leaving a topic that was never joined is a round trip that no subscriber sees. */
void mqtt_client_confirm(struct mqtt_client *client)
{
	AUTO_FREE char *filter = xasprintf("%s/+", client->will_topic);

	client->confirmation = unsubscribe(client, filter);
}
