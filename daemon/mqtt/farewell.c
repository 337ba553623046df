#include "daemon/mqtt/farewell.h"

#include "util/log.h"

#define FAREWELL_TIME MSEC(950)

struct farewell {
	struct mqtt_session *session;
	struct mqtt_connection *connection;
	int request;
	bool confirmed;
	struct timer end;
	void (*left)(void *context);
	void *context;
};

static void finish(void *context)
{
	AUTO_FREE struct farewell *farewell = context;
	struct mqtt_session *session = farewell->session;

	if (farewell->confirmed) {
		mosquitto_disconnect(session->mosquitto);
	} else {
		mqtt_session_fail_with(session, MOSQ_ERR_KEEPALIVE);
		log_warning("MQTT: left %s:%d, which may not have taken the last messages",
			    session->config.host, session->config.port);
	}
	timer_stop(&farewell->end);
	mqtt_connection_free(farewell->connection);
	mqtt_session_free(session);
	farewell->left(farewell->context);
}

static void on_answered(void *context, int request)
{
	struct farewell *farewell = context;

	if (request != farewell->request)
		return;
	farewell->confirmed = true;
	timer_soon(&farewell->end);
}

void mqtt_farewell(struct loop *loop, struct mqtt_session *session,
		   struct mqtt_connection *connection, void (*left)(void *context), void *context)
{
	static const struct mqtt_connection_ops ops = { .answered = on_answered, .failed = finish };
	struct farewell *farewell = xcalloc(1, sizeof(*farewell));

	*farewell = (struct farewell){ session, connection, .left = left, .context = context };
	mqtt_connection_hand_over(connection, &ops, farewell);
	farewell->request = mqtt_connection_ask(connection);
	timer_init(&farewell->end, loop_timers(loop), finish, farewell);
	timer_start(&farewell->end, FAREWELL_TIME);
}
