/* Finds out by trial which version of MQTT a broker speaks, and whether it retains messages. */
#pragma once

#include "daemon/mqtt/session.h"

/* Embed it. */
struct dialect_search {
	struct mqtt_dialect next;
	bool guessed_before; /* 3.1.1 without retain was the last that worked */
};

/* Begins again with the best. */
void dialect_reset(struct dialect_search *search);
/* Call it when the broker did not accept `session`, though it took the TCP connection. */
void dialect_refused(struct dialect_search *search, const struct mqtt_session *session);
/* Call it when the broker did. It may fail the session, to try a better dialect once more. */
void dialect_accepted(struct dialect_search *search, struct mqtt_session *session);
