#include "daemon/mqtt/dialect.h"

#include <mqtt_protocol.h>

static const struct mqtt_dialect version_5 = { MQTT_PROTOCOL_V5, .retain = true };
static const struct mqtt_dialect version_3 = { MQTT_PROTOCOL_V311, .retain = true };

/* In 3.1.1 a broker has no way to say that it does not retain, but to hang up. */
static bool is_guess(struct mqtt_dialect dialect)
{
	return dialect.protocol == MQTT_PROTOCOL_V311 && !dialect.retain;
}

void dialect_reset(struct dialect_search *search)
{
	search->next = version_5;
}

/* Older brokers refuse MQTT 5 in several ways, some by just hanging up, so take turns. */
void dialect_refused(struct dialect_search *search, const struct mqtt_session *session)
{
	struct mqtt_dialect tried = session->dialect;

	if (session->reason == MQTT_RC_RETAIN_NOT_SUPPORTED)
		search->next.retain = false;
	else if (session->answered)
		return;
	else if (tried.protocol == MQTT_PROTOCOL_V5)
		search->next = version_3;
	else if (tried.retain)
		search->next = (struct mqtt_dialect){ MQTT_PROTOCOL_V311, .retain = false };
	else
		search->next = version_5;
}

/* A broker that was only starting up also hangs up, and must not be left without our states. */
void dialect_accepted(struct dialect_search *search, struct mqtt_session *session)
{
	bool guess = is_guess(session->dialect);

	if (guess && !search->guessed_before) {
		search->next = version_3;
		mqtt_session_fail(session, "it seems to hang up on a retained will");
	}
	search->guessed_before = guess;
}
