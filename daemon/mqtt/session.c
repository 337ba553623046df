#include "daemon/mqtt/session.h"

#include <errno.h>
#include <fcntl.h>
#include <mqtt_protocol.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <openssl/x509.h>
#include <string.h>
#include <unistd.h>

#include "host/file.h"

#define KEEPALIVE_SECONDS 30
#define PASSWORD_CREDENTIAL "mqtt-password"
#define MAX_PASSWORD_BYTES 65535
/*
 * libmosquitto reads a packet whole before we see its size, so an MQTT 5 broker is asked to drop
 * the enormous ones. Between MAX_PAYLOAD_BYTES and this, the sender gets an error.
 */
#define MAX_PACKET_BYTES (4 * MAX_PAYLOAD_BYTES)
/* TCP would go on retrying for minutes, and deliver an old press when the network returns. */
#define MAX_UNACKNOWLEDGED_MS 5000
/* What waits in the kernel can no longer be replaced by a newer value. */
#define MAX_UNSENT_BYTES 16384
/* libmosquitto's own limit on messages in flight. */
#define MAX_RECEIPTS 20

struct mqtt_session *mqtt_session_new(const struct mqtt_config *config, const char *client_id,
				      const char *will_topic, struct mqtt_dialect dialect)
{
	struct mqtt_session *session = xcalloc(1, sizeof(*session));

	session->config = *config;
	json_incref(config->json);
	session->client_id = xstrdup(client_id);
	session->will_topic = xstrdup(will_topic);
	session->dialect = dialect;
	session->fd = -1;
	return session;
}

void mqtt_session_free(void *context)
{
	struct mqtt_session *session = context;

	if (!session)
		return;
	mosquitto_destroy(session->mosquitto);
	if (session->fd >= 0)
		close(session->fd);
	json_decref(session->config.json);
	free(session->client_id);
	free(session->will_topic);
	free(session);
}

bool mqtt_session_fail(struct mqtt_session *session, const char *cause)
{
	if (!session->failed)
		error_set(&session->error, ERROR_OFFLINE, "%s", cause);
	session->failed = true;
	return false;
}

static const char *explain(int result)
{
	switch (result) {
	case MOSQ_ERR_EAI:
		return gai_strerror(errno);
	case MOSQ_ERR_CONN_LOST:
		return "the broker closed the connection";
	case MOSQ_ERR_KEEPALIVE:
		return "the broker stopped answering";
	default:
		return mosquitto_strerror(result);
	}
}

bool mqtt_session_fail_with(struct mqtt_session *session, int result)
{
	bool cut_short = result == MOSQ_ERR_CONN_LOST || result == MOSQ_ERR_PROTOCOL;

	/* A TLS port has no way to tell a plain client what is wrong. */
	if (cut_short && !session->answered && !session->config.tls)
		return mqtt_session_fail(
			session, "no MQTT greeting came back; does this port need \"tls\"?");
	return mqtt_session_fail(session, explain(result));
}

static bool check(struct mqtt_session *session, int result)
{
	return result == MOSQ_ERR_SUCCESS || mqtt_session_fail_with(session, result);
}

/* The path of one of systemd's credentials, or NULL if there is none of that name. */
static char *find_credential(const char *name)
{
	const char *directory = getenv("CREDENTIALS_DIRECTORY");

	if (!directory || name[0] == '/')
		return NULL;

	char *path = xasprintf("%s/%s", directory, name);

	if (access(path, F_OK) == 0)
		return path;
	free(path);
	return NULL;
}

static char *find_file(const char *name)
{
	if (!name)
		return NULL;

	char *credential = find_credential(name);

	return credential ? credential : xstrdup(name);
}

static bool is_readable(struct mqtt_session *session, const char *key, const char *path)
{
	if (!path || access(path, R_OK) == 0)
		return true;

	AUTO_FREE char *cause = xasprintf("%s: %s: %s", key, path, strerror(errno));

	return mqtt_session_fail(session, cause);
}

static bool log_in_with(struct mqtt_session *session, const char *password)
{
	return check(session, mosquitto_username_pw_set(session->mosquitto,
							session->config.username, password));
}

/* The password is the file's first line, however an editor saved it. */
static bool log_in_from(struct mqtt_session *session, const char *path)
{
	static const char byte_order_mark[] = "\xEF\xBB\xBF";
	AUTO_BUFFER file = { 0 };
	struct error error;

	if (!file_read(path, MAX_PASSWORD_BYTES, &file, &error)) {
		error_prefix(&error, "password_file");
		return mqtt_session_fail(session, error.text);
	}

	char *password = file.data;

	if (strncmp(password, byte_order_mark, strlen(byte_order_mark)) == 0)
		password += strlen(byte_order_mark);
	password[strcspn(password, "\r\n")] = '\0';
	return log_in_with(session, *password ? password : NULL);
}

static bool set_login(struct mqtt_session *session)
{
	const struct mqtt_config *config = &session->config;

	if (!config->username)
		return true;
	if (config->password)
		return log_in_with(session, config->password);

	AUTO_FREE char *path = config->password_file ? find_file(config->password_file)
						     : find_credential(PASSWORD_CREDENTIAL);

	return path ? log_in_from(session, path) : log_in_with(session, NULL);
}

/* OpenSSL would otherwise ask on the terminal for an encrypted key's pass phrase. */
static int give_no_pass_phrase(char *phrase, int size, int writing UNUSED, void *context UNUSED)
{
	memset(phrase, 0, size);
	return 0;
}

static bool set_tls(struct mqtt_session *session)
{
	const struct mqtt_config *config = &session->config;

	if (!config->tls)
		return true;

	AUTO_FREE char *ca = find_file(config->ca_file);
	AUTO_FREE char *certificate = find_file(config->cert_file);
	AUTO_FREE char *key = find_file(config->key_file);
	const char *system_cas = ca ? NULL : X509_get_default_cert_dir();

	mosquitto_int_option(session->mosquitto, MOSQ_OPT_TLS_USE_OS_CERTS, ca == NULL);
	return is_readable(session, "ca_file", ca) &&
	       is_readable(session, "cert_file", certificate) &&
	       is_readable(session, "key_file", key) &&
	       check(session, mosquitto_tls_set(session->mosquitto, ca, system_cas, certificate,
						key, give_no_pass_phrase));
}

static bool set_will(struct mqtt_session *session)
{
	return check(session, mosquitto_will_set(session->mosquitto, session->will_topic,
						 (int)strlen(MQTT_OFFLINE), MQTT_OFFLINE, 0,
						 session->dialect.retain));
}

/* libmosquitto tells why TLS failed in its log only. */
static void on_log(struct mosquitto *mosquitto UNUSED, void *context, int level, const char *line)
{
	if (level != MOSQ_LOG_ERR)
		return;

	const char *reason = strstr(line, "::");
	const char *prefix = "Error: ";

	if (reason)
		line = reason + strlen("::");
	else if (strncmp(line, prefix, strlen(prefix)) == 0)
		line += strlen(prefix);

	struct mqtt_session *session = context;
	AUTO_FREE char *cause = xasprintf("%s%s", session->config.tls ? "TLS: " : "", line);

	mqtt_session_fail(session, cause);
}

static void take_capabilities(struct mqtt_session *session, const mosquitto_property *properties)
{
	uint8_t retain = 1;
	uint8_t qos = 1;
	uint16_t in_flight = MAX_RECEIPTS;

	mosquitto_property_read_byte(properties, MQTT_PROP_RETAIN_AVAILABLE, &retain, false);
	mosquitto_property_read_byte(properties, MQTT_PROP_MAXIMUM_QOS, &qos, false);
	mosquitto_property_read_int16(properties, MQTT_PROP_RECEIVE_MAXIMUM, &in_flight, false);
	session->dialect.retain &= retain != 0;
	if (session->dialect.protocol == MQTT_PROTOCOL_V5 && qos > 0)
		session->max_receipts = MIN(in_flight, MAX_RECEIPTS);
}

static void on_connack(struct mosquitto *mosquitto UNUSED, void *context, int code,
		       int flags UNUSED, const mosquitto_property *properties)
{
	struct mqtt_session *session = context;

	session->answered = code != MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION &&
			    code != CONNACK_REFUSED_PROTOCOL_VERSION;
	session->accepted = code == 0;
	if (session->accepted) {
		take_capabilities(session, properties);
		return;
	}
	session->reason = code < MQTT_RC_UNSPECIFIED ? 0 : code;

	AUTO_FREE char *cause =
		xasprintf("the broker refused: %s", code < MQTT_RC_UNSPECIFIED
							    ? mosquitto_connack_string(code)
							    : mosquitto_reason_string(code));

	mqtt_session_fail(session, cause);
}

/* `code` is the reason in the broker's DISCONNECT, or else one of libmosquitto's errors. */
static void on_disconnect(struct mosquitto *mosquitto UNUSED, void *context, int code)
{
	struct mqtt_session *session = context;

	if (code < MQTT_RC_UNSPECIFIED)
		return;
	/* It says more than a write that failed on the closed socket before this was read. */
	session->failed = true;
	session->reason = code;
	error_set(&session->error, ERROR_OFFLINE, "the broker ended the connection: %s",
		  mosquitto_reason_string(code));
}

/*
 * The blocking call tries each of the host's addresses, keeps the configured name for TLS to
 * verify, and begins TLS only on a connected socket. mosquitto_connect_async() does not.
 */
static bool open_socket(struct mqtt_session *session)
{
	mosquitto_property *properties = NULL;

	if (session->dialect.protocol == MQTT_PROTOCOL_V5)
		mosquitto_property_add_int32(&properties, MQTT_PROP_MAXIMUM_PACKET_SIZE,
					     MAX_PACKET_BYTES);

	bool opened =
		check(session, mosquitto_connect_bind_v5(session->mosquitto, session->config.host,
							 session->config.port, KEEPALIVE_SECONDS,
							 NULL, properties));

	mosquitto_property_free_all(&properties);
	if (!opened)
		return false;
	session->fd = fcntl(mosquitto_socket(session->mosquitto), F_DUPFD_CLOEXEC, 0);
	return session->fd >= 0 || mqtt_session_fail_with(session, MOSQ_ERR_ERRNO);
}

void mqtt_session_set_tcp_option(const struct mqtt_session *session, int option, int value)
{
	setsockopt(session->fd, IPPROTO_TCP, option, &value, sizeof(value));
}

void mqtt_session_connect(void *context)
{
	struct mqtt_session *session = context;

	session->mosquitto = mosquitto_new(session->client_id, true, session);
	if (!session->mosquitto) {
		mqtt_session_fail_with(session, MOSQ_ERR_ERRNO);
		return;
	}
	mosquitto_log_callback_set(session->mosquitto, on_log);
	mosquitto_connect_v5_callback_set(session->mosquitto, on_connack);
	mosquitto_disconnect_callback_set(session->mosquitto, on_disconnect);
	mosquitto_int_option(session->mosquitto, MOSQ_OPT_PROTOCOL_VERSION,
			     session->dialect.protocol);
	mosquitto_int_option(session->mosquitto, MOSQ_OPT_TCP_NODELAY, 1);
	if (!set_will(session) || !set_login(session) || !set_tls(session) || !open_socket(session))
		return;
	mqtt_session_set_tcp_option(session, TCP_USER_TIMEOUT, MAX_UNACKNOWLEDGED_MS);
	mqtt_session_set_tcp_option(session, TCP_NOTSENT_LOWAT, MAX_UNSENT_BYTES);
}
