#include "daemon/mqtt/connection.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <openssl/ssl.h>
#include <poll.h>

#include "util/log.h"

#define TICK SECONDS(1)
#define HANDSHAKE_TICKS 10
/* Enough to collapse a burst, and few enough to keep a touch from waiting. */
#define MESSAGES_PER_TURN 256
/* A backlog that is older means a stalled broker, not a busy one. */
#define STALL_TIME MSEC(500)
/* After an event, a silent broker is asked for a sign of life, and has this long to give it. */
#define ASK_AFTER MSEC(250)
#define ANSWER_TIME MSEC(1750)

/* A frozen broker's kernel goes on taking packets, which the broker would act on when it thaws. */
enum pulse {
	PULSE_FELT,
	PULSE_ASKED,
	PULSE_MISSING,
};

struct mqtt_connection {
	struct mqtt_session *session;
	struct mosquitto *mosquitto;
	const struct mqtt_connection_ops *ops;
	void *context;
	struct event *readable;
	struct event *writable; /* added only while there is a backlog */
	struct timer tick;
	struct timer flush;
	int handshake_ticks;
	bool owes_ack;	/* nothing was written since the last read */
	usec_t backlog; /* since when packets have waited for room in the socket, or USEC_NEVER */
	enum pulse pulse;
	struct timer pulse_timer;
};

static void check(struct mqtt_connection *connection, int result)
{
	if (result != MOSQ_ERR_SUCCESS)
		mqtt_session_fail_with(connection->session, result);
	else if (mosquitto_socket(connection->mosquitto) < 0) /* as after a DISCONNECT */
		mqtt_session_fail(connection->session, "the broker ended the connection");
}

static bool has_event(const struct mqtt_connection *connection, short event)
{
	struct pollfd peer = { .fd = connection->session->fd, .events = event };

	return poll(&peer, 1, 0) > 0;
}

/* A write can fail before the broker's last packets are read, and those say why it hung up. */
static void report_failure(struct mqtt_connection *connection)
{
	for (int i = 0; i < MESSAGES_PER_TURN && connection->session->accepted; i++) {
		if (mosquitto_socket(connection->mosquitto) < 0 || !has_event(connection, POLLIN))
			break;
		mosquitto_loop_read(connection->mosquitto, 1);
	}
	connection->ops->failed(connection->context);
}

/* During the TLS handshake, newer libmosquittos want to write while OpenSSL waits to read. */
static bool wants_to_write(const struct mqtt_connection *connection)
{
	if (connection->session->failed)
		return false;

	const SSL *tls = mosquitto_ssl_get(connection->mosquitto);

	if (tls && !SSL_is_init_finished(tls))
		return SSL_want_write(tls);
	return mosquitto_want_write(connection->mosquitto);
}

static void note_backlog(struct mqtt_connection *connection)
{
	if (connection->backlog != USEC_NEVER)
		return;
	connection->backlog = timers_now(connection->tick.timers);
	event_add(connection->writable, NULL);
}

static void write_queued(struct mqtt_connection *connection)
{
	struct mqtt_session *session = connection->session;

	/* libmosquitto would fail to write, and close the socket with those last packets unread. */
	if (session->accepted && wants_to_write(connection) && has_event(connection, POLLRDHUP))
		mqtt_session_fail_with(session, MOSQ_ERR_CONN_LOST);
	if (wants_to_write(connection))
		check(connection, mosquitto_loop_write(connection->mosquitto, 1));
	if (wants_to_write(connection)) {
		note_backlog(connection);
	} else if (connection->backlog != USEC_NEVER) {
		connection->backlog = USEC_NEVER;
		event_del(connection->writable);
		if (connection->ops->drained)
			connection->ops->drained(connection->context);
	}
}

static void read_messages(struct mqtt_connection *connection)
{
	struct mqtt_session *session = connection->session;
	unsigned int before;

	session->messages = 0;
	connection->owes_ack = true;
	connection->pulse = PULSE_FELT;
	timer_stop(&connection->pulse_timer);
	do {
		before = session->messages;
		check(connection, mosquitto_loop_read(connection->mosquitto, 1));
	} while (!session->failed && session->messages != before &&
		 session->messages < MESSAGES_PER_TURN);
}

/*
 * libmosquitto 2.0.11 advances the TLS handshake only in a read, whatever it was waiting for, and
 * takes a hang-up there for progress.
 */
static void shake_hands(struct mqtt_connection *connection)
{
	struct mqtt_session *session = connection->session;
	bool hung_up = has_event(connection, POLLRDHUP);

	check(connection, mosquitto_loop_read(connection->mosquitto, 1));
	if (session->accepted && !session->failed)
		connection->ops->accepted(connection->context);
	else if (hung_up)
		mqtt_session_fail_with(session, MOSQ_ERR_CONN_LOST);
}

static void on_socket(evutil_socket_t fd UNUSED, short what, void *context)
{
	struct mqtt_connection *connection = context;

	if (!connection->session->accepted)
		shake_hands(connection);
	else if (what & EV_READ)
		read_messages(connection);
	write_queued(connection);
	if (connection->session->failed)
		report_failure(connection);
	else
		timer_soon(&connection->flush);
}

/*
 * Runs after the replies to what was read. If there were none to carry TCP's acknowledgement, send
 * it now: most brokers use Nagle's algorithm, and would hold the next message for 40 ms.
 */
static void on_flush(void *context)
{
	struct mqtt_connection *connection = context;

	write_queued(connection);
	if (connection->session->failed) {
		report_failure(connection);
		return;
	}
	if (connection->owes_ack)
		mqtt_session_set_tcp_option(connection->session, TCP_QUICKACK, 1);
	connection->owes_ack = false;
}

static void on_tick(void *context)
{
	struct mqtt_connection *connection = context;

	timer_start(&connection->tick, TICK);
	if (connection->session->accepted)
		check(connection, mosquitto_loop_misc(connection->mosquitto));
	else if (++connection->handshake_ticks >= HANDSHAKE_TICKS)
		mqtt_session_fail(connection->session, "the broker does not answer");
	on_flush(connection);
}

static void on_pulse_due(void *context)
{
	struct mqtt_connection *connection = context;

	if (connection->pulse == PULSE_FELT) {
		connection->pulse = PULSE_ASKED;
		mqtt_connection_ask(connection);
		timer_start(&connection->pulse_timer, ANSWER_TIME);
	} else {
		connection->pulse = PULSE_MISSING;
		log_warning("MQTT: the broker does not respond; touches are dropped until it does");
	}
}

static void on_unsuback(struct mosquitto *mosquitto UNUSED, void *session, int id)
{
	struct mqtt_connection *connection = ((struct mqtt_session *)session)->connection;

	connection->ops->answered(connection->context, id);
	/* On a stray EAGAIN libmosquitto would leave decrypted packets unread. */
	errno = 0;
}

struct mqtt_connection *mqtt_connection_new(struct loop *loop, struct mqtt_session *session,
					    const struct mqtt_connection_ops *ops, void *context)
{
	struct mqtt_connection *connection = xcalloc(1, sizeof(*connection));
	struct event_base *base = loop_base(loop);
	int fd = session->fd;

	*connection = (struct mqtt_connection){
		.session = session,
		.mosquitto = session->mosquitto,
		.ops = ops,
		.context = context,
		.readable = event_new(base, fd, EV_READ | EV_PERSIST, on_socket, connection),
		.writable = event_new(base, fd, EV_WRITE | EV_PERSIST, on_socket, connection),
		.backlog = USEC_NEVER,
	};
	session->connection = connection;
	mosquitto_unsubscribe_callback_set(session->mosquitto, on_unsuback);
	event_add(connection->readable, NULL);
	timer_init(&connection->tick, loop_timers(loop), on_tick, connection);
	timer_init(&connection->flush, loop_timers(loop), on_flush, connection);
	timer_init(&connection->pulse_timer, loop_timers(loop), on_pulse_due, connection);
	timer_start(&connection->tick, TICK);
	timer_soon(&connection->flush);
	return connection;
}

void mqtt_connection_free(struct mqtt_connection *connection)
{
	/* An orderly close would go on trying to deliver, however late. */
	static const struct linger discard = { .l_onoff = 1 };

	if (!connection)
		return;
	if (connection->session->failed)
		setsockopt(connection->session->fd, SOL_SOCKET, SO_LINGER, &discard,
			   sizeof(discard));
	event_free(connection->readable);
	event_free(connection->writable);
	timer_stop(&connection->tick);
	timer_stop(&connection->flush);
	timer_stop(&connection->pulse_timer);
	free(connection);
}

void mqtt_connection_hand_over(struct mqtt_connection *connection,
			       const struct mqtt_connection_ops *ops, void *context)
{
	connection->ops = ops;
	connection->context = context;
}

bool mqtt_connection_has_backlog(const struct mqtt_connection *connection)
{
	return connection->backlog != USEC_NEVER;
}

bool mqtt_connection_is_stalled(const struct mqtt_connection *connection)
{
	return connection->pulse == PULSE_MISSING ||
	       (mqtt_connection_has_backlog(connection) &&
		timers_now(connection->tick.timers) - connection->backlog > STALL_TIME);
}

void mqtt_connection_check_alive(struct mqtt_connection *connection)
{
	if (connection->pulse == PULSE_FELT && !timer_is_running(&connection->pulse_timer))
		timer_start(&connection->pulse_timer, ASK_AFTER);
}

/* Leaving a topic that was never joined is a round trip that no subscriber sees. */
int mqtt_connection_ask(struct mqtt_connection *connection)
{
	AUTO_FREE char *filter = xasprintf("%s/+", connection->session->will_topic);
	int id = 0;

	mqtt_connection_sent(connection, mosquitto_unsubscribe(connection->mosquitto, &id, filter));
	return id;
}

void mqtt_connection_sent(struct mqtt_connection *connection, int result)
{
	check(connection, result);
	connection->owes_ack = false;
	if (connection->session->failed)
		timer_soon(&connection->flush);
	else if (wants_to_write(connection))
		note_backlog(connection);
}
