/*
 * One connection to the broker, as libmosquitto holds it. Each attempt gets a new one, so nothing
 * that was queued for an earlier connection can be delivered late.
 */
#pragma once

#include <mosquitto.h>

#include "config/config.h"

#define MQTT_ONLINE "online"
#define MQTT_OFFLINE "offline"

struct mqtt_dialect {
	int protocol;
	bool retain;
};

struct mqtt_session {
	struct mqtt_config config;
	char *client_id;
	char *will_topic;
	struct mqtt_dialect dialect;
	struct mosquitto *mosquitto; /* its callbacks are given the session */
	/*
	 * A duplicate of the socket. libmosquitto closes its own when it likes, and the next file
	 * to be opened would get that number while the loop still watched it.
	 */
	int fd;
	/* These three are for whoever sets the callbacks. */
	struct mqtt_client *client;
	struct mqtt_connection *connection;
	struct exchange *exchange;
	bool answered;	       /* CONNACK came, so the broker speaks this protocol version */
	bool accepted;	       /* and it said yes */
	int reason;	       /* why an MQTT 5 broker refused or ended the connection, or 0 */
	size_t max_receipts;   /* how many messages at QoS 1 may await an MQTT 5 PUBACK */
	unsigned int messages; /* counted by the message callback */
	bool failed;
	struct error error; /* the first cause of failure, which is the most telling */
};

struct mqtt_session *mqtt_session_new(const struct mqtt_config *config, const char *client_id,
				      const char *will_topic, struct mqtt_dialect dialect);
/* `context` is the session: this and mqtt_session_connect() serve as a worker's functions. */
void mqtt_session_free(void *context);

/*
 * Reads the credentials, looks up the host and opens the TCP connection, all of which can stall:
 * run it on a worker. Unless it sets `failed`, the socket is then ready for the TLS and MQTT
 * handshakes, which do not block.
 */
void mqtt_session_connect(void *context);
void mqtt_session_set_tcp_option(const struct mqtt_session *session, int option, int value);

/* Both return false. */
bool mqtt_session_fail(struct mqtt_session *session, const char *cause);
/* `result` is a libmosquitto error, and errno is still as the call left it. */
bool mqtt_session_fail_with(struct mqtt_session *session, int result);
