#include "daemon/mqtt/bridge_status.h"

#include "daemon/mqtt/session.h"
#include "util/log.h"

/* From when the broker has handled the message. A cluster passes it on later than that. */
#define ECHO_TIME SECONDS(2)

static bool awaits_echo(const struct bridge_status *status)
{
	return status->echo == ECHO_AWAITED || status->echo == ECHO_AWAITED_AGAIN;
}

static void write_online(void *context)
{
	struct bridge_status *status = context;

	mqtt_client_retain(status->outbox->client, status->topic, MQTT_ONLINE);
	if (status->echo != ECHO_NOT_DUE)
		return;
	status->echo = ECHO_AWAITED;
	mqtt_client_confirm(status->outbox->client);
}

static void settle(struct bridge_status *status)
{
	status->echo = ECHO_SETTLED;
	timer_stop(&status->echo_timer);
}

/* In MQTT 3.1.1 a broker drops what it forbids without a word. */
static void on_echo_missing(void *context)
{
	struct bridge_status *status = context;

	settle(status);
	log_warning("MQTT: the broker did not pass on %s; if the displays' topics are missing too, "
		    "its access list (ACL) does not let the daemon write there",
		    status->topic);
}

/* If the second comes back flagged as well, the broker flags live messages. */
static void ask_again(struct bridge_status *status)
{
	status->echo = ECHO_AWAITED_AGAIN;
	mqtt_client_hold_until(status->outbox->client, status->topic);
	bridge_status_post(status);
}

void bridge_status_received(struct bridge_status *status, const struct mqtt_message *message)
{
	/* The will of an earlier connection can arrive after this one has begun. */
	if (!message->retained && mqtt_message_says(message, status->topic, MQTT_OFFLINE))
		bridge_status_post(status);
	if (!awaits_echo(status) || !mqtt_message_says(message, status->topic, MQTT_ONLINE))
		return;
	if (!message->retained)
		settle(status);
	else if (status->echo == ECHO_AWAITED)
		ask_again(status);
}

void bridge_status_confirmed(struct bridge_status *status)
{
	if (awaits_echo(status) && !timer_is_running(&status->echo_timer))
		timer_start(&status->echo_timer, ECHO_TIME);
}

void bridge_status_disconnected(struct bridge_status *status)
{
	status->echo = ECHO_NOT_DUE;
	timer_stop(&status->echo_timer);
}

void bridge_status_init(struct bridge_status *status, struct outbox *outbox, struct timers *timers,
			const char *topic)
{
	*status = (struct bridge_status){
		.outbox = outbox,
		.topic = topic,
		.entry = { .write = write_online, .context = status },
	};
	timer_init(&status->echo_timer, timers, on_echo_missing, status);
}

void bridge_status_post(struct bridge_status *status)
{
	outbox_post(status->outbox, &status->entry);
}

void bridge_status_sign_off(struct bridge_status *status)
{
	settle(status);
	outbox_cancel(status->outbox, &status->entry);
	mqtt_client_retain(status->outbox->client, status->topic, MQTT_OFFLINE);
}
