#include "daemon/mqtt/size_limit.h"

#include <mqtt_protocol.h>
#include <string.h>

#include "util/log.h"

/* No limit is this low. The daemon would be of no use without such messages. */
#define SMALL_PAYLOAD 64

static void end_trial(struct size_limit *limit)
{
	free(limit->trial.topic);
	memset(&limit->trial, 0, sizeof(limit->trial));
}

void size_limit_reset(struct size_limit *limit)
{
	end_trial(limit);
	*limit = (struct size_limit){ 0 };
}

bool size_limit_allows(const struct size_limit *limit, struct message_size size)
{
	return limit->fatal == 0 || size.payload < limit->fatal;
}

bool size_limit_is_on_trial(const struct size_limit *limit)
{
	return limit->trial.topic != NULL;
}

bool size_limit_needs_trial(const struct size_limit *limit, struct message_size size)
{
	return size.payload > SMALL_PAYLOAD && !size_limit_is_on_trial(limit) &&
	       (size.payload > limit->carried.payload ||
		size.with_topic > limit->carried.with_topic);
}

void size_limit_begin_trial(struct size_limit *limit, const char *topic, struct message_size size,
			    int request)
{
	limit->trial.topic = xstrdup(topic);
	limit->trial.size = size;
	limit->trial.request = request;
}

void size_limit_answered(struct size_limit *limit, int request)
{
	if (!size_limit_is_on_trial(limit) || request != limit->trial.request)
		return;
	limit->carried.payload = MAX(limit->carried.payload, limit->trial.size.payload);
	limit->carried.with_topic = MAX(limit->carried.with_topic, limit->trial.size.with_topic);
	if (limit->carried.payload >= limit->suspect)
		limit->suspect = 0;
	end_trial(limit);
}

void size_limit_refused(struct size_limit *limit, const char *topic, int reason)
{
	if (size_limit_is_on_trial(limit) && strcmp(topic, limit->trial.topic) == 0)
		limit->trial.reason = reason;
}

static bool can_be_about_a_message(int reason)
{
	switch (reason) {
	case 0:
	case MQTT_RC_UNSPECIFIED:
	case MQTT_RC_IMPLEMENTATION_SPECIFIC:
	case MQTT_RC_NOT_AUTHORIZED:
	case MQTT_RC_PACKET_TOO_LARGE:
	case MQTT_RC_QUOTA_EXCEEDED:
		return true;
	default:
		return false;
	}
}

static void convict(struct size_limit *limit, int reason)
{
	limit->fatal = limit->trial.size.payload;
	log_warning("MQTT: the broker hangs up on %s, of %zu bytes: %s; carrying on without "
		    "messages of that size",
		    limit->trial.topic, limit->fatal,
		    reason ? mosquitto_reason_string(reason)
			   : "it must be too large, or forbidden by the access list");
}

bool size_limit_lost(struct size_limit *limit, const struct mqtt_session *session)
{
	int reason = limit->trial.reason ? limit->trial.reason : session->reason;

	if (!size_limit_is_on_trial(limit) || !can_be_about_a_message(session->reason)) {
		size_limit_reset(limit);
		return false;
	}
	/* Once, and with no word of why, may be chance. */
	if (limit->trial.reason || reason == MQTT_RC_PACKET_TOO_LARGE || limit->suspect ||
	    limit->fatal)
		convict(limit, reason);
	else
		limit->suspect = limit->trial.size.payload;
	limit->carried = (struct message_size){ 0 };
	end_trial(limit);
	return true;
}
