#include "canopen/sdo_client.h"

#include <string.h>

#include "util/mem.h"

#define SEGMENT_BYTES 7

struct sdo_step {
	int command;
	bool addressed; /* the reply repeats the address; if not, it repeats the toggle bit */
	void (*handle)(struct sdo_client *client, const struct can_msg *reply);
};

static void on_download_started(struct sdo_client *client, const struct can_msg *reply);
static void on_segment_taken(struct sdo_client *client, const struct can_msg *reply);
static void on_upload_started(struct sdo_client *client, const struct can_msg *reply);
static void on_segment_given(struct sdo_client *client, const struct can_msg *reply);

static const struct sdo_step downloading = { SDO_DOWNLOAD_REPLY, true, on_download_started };
static const struct sdo_step sending = { SDO_DOWNLOAD_SEGMENT_REPLY, false, on_segment_taken };
static const struct sdo_step uploading = { SDO_UPLOAD_REPLY, true, on_upload_started };
static const struct sdo_step fetching = { SDO_UPLOAD_SEGMENT_REPLY, false, on_segment_given };
/* Done, but an earlier attempt's reply may yet come, and must not pass for the next transfer's. */
static const struct sdo_step draining = { -1, false, NULL };

/* Each attempt waits twice as long as the last, so that a slow node gets through too. */
static usec_t patience(const struct sdo_client *client)
{
	return client->timeout << (client->only_once ? client->attempts - 1 : client->attempt);
}

static void request(struct sdo_client *client, const struct can_msg *msg,
		    const struct sdo_step *step)
{
	client->step = step;
	client->send(client->context, msg);
	timer_start(&client->timer, patience(client));
}

static struct can_msg frame(const struct sdo_client *client, unsigned int command, uint32_t data)
{
	return sdo_frame(COB_SDO_REQUEST + client->node, command, client->address, data);
}

static void send_abort(struct sdo_client *client, uint32_t code)
{
	struct can_msg msg = frame(client, SDO_ABORT, code);

	client->send(client->context, &msg);
}

static void begin_attempt(struct sdo_client *client)
{
	struct can_msg msg;

	if (!client->writing) {
		client->size = 0;
		msg = frame(client, SDO_UPLOAD, 0);
	} else if (client->size <= 4) {
		unsigned int unused = (unsigned int)(4 - client->size) << 2;

		msg = frame(client, SDO_DOWNLOAD | SDO_EXPEDITED | SDO_SIZED | unused,
			    le_get(client->data, client->size));
	} else {
		msg = frame(client, SDO_DOWNLOAD | SDO_SIZED, (uint32_t)client->size);
	}
	client->offset = 0;
	client->toggle = 0;
	request(client, &msg, client->writing ? &downloading : &uploading);
}

static void finish(struct sdo_client *client, enum sdo_outcome outcome, uint32_t abort_code)
{
	struct sdo_result result = { outcome, abort_code, client->address, client->data,
				     client->size };

	sdo_client_cancel(client);
	client->follows_silence = outcome == SDO_UNANSWERED;
	if (outcome == SDO_DONE)
		(*(client->writing ? &client->counters.writes : &client->counters.reads))++;
	client->done(client->context, &result);
}

static void succeed(struct sdo_client *client)
{
	/* After a transfer of this object that got no reply, this one may have taken that one's. */
	if (client->attempt == 0 && !client->follows_silence) {
		finish(client, SDO_DONE, 0);
		return;
	}
	client->step = &draining;
	timer_start(&client->timer, client->timed_out ? patience(client) * 5 / 8 : MSEC(10));
}

static void retry_or_finish(struct sdo_client *client, enum sdo_outcome outcome, uint32_t code)
{
	if (client->attempt + 1 >= client->attempts || sdo_abort_is_final(code)) {
		finish(client, outcome, code);
		return;
	}
	client->attempt++;
	begin_attempt(client);
}

static void send_segment(struct sdo_client *client)
{
	size_t count = MIN(client->size - client->offset, SEGMENT_BYTES);
	struct can_msg msg = { .id = COB_SDO_REQUEST + client->node, .length = 8 };

	memcpy(&msg.data[1], &client->data[client->offset], count);
	client->offset += count;
	msg.data[0] =
		(uint8_t)(SDO_DOWNLOAD_SEGMENT | client->toggle | (SEGMENT_BYTES - count) << 1);
	if (client->offset == client->size)
		msg.data[0] |= SDO_LAST_SEGMENT;
	request(client, &msg, &sending);
}

static void on_download_started(struct sdo_client *client, const struct can_msg *reply UNUSED)
{
	if (client->size <= 4)
		succeed(client);
	else
		send_segment(client);
}

static void on_segment_taken(struct sdo_client *client, const struct can_msg *reply UNUSED)
{
	client->toggle ^= SDO_TOGGLE;
	if (client->offset == client->size)
		succeed(client);
	else
		send_segment(client);
}

static void ask_for_segment(struct sdo_client *client)
{
	struct can_msg msg = {
		.id = COB_SDO_REQUEST + client->node,
		.length = 8,
		.data = { SDO_UPLOAD_SEGMENT | client->toggle },
	};

	request(client, &msg, &fetching);
}

static void take_expedited(struct sdo_client *client, const struct can_msg *reply)
{
	client->size = sdo_expedited_size(reply);
	memcpy(client->data, &reply->data[4], client->size);
}

static void on_upload_started(struct sdo_client *client, const struct can_msg *reply)
{
	if (!(reply->data[0] & SDO_EXPEDITED)) {
		ask_for_segment(client);
		return;
	}
	take_expedited(client, reply);
	succeed(client);
}

static void on_segment_given(struct sdo_client *client, const struct can_msg *reply)
{
	size_t count = SEGMENT_BYTES - (reply->data[0] >> 1 & 7);

	/* `offset` counts segments here, so that empty ones cannot go on for ever. */
	if (client->size + count > SDO_MAX_DATA || ++client->offset > SDO_MAX_DATA) {
		send_abort(client, SDO_ABORT_OUT_OF_MEMORY);
		finish(client, SDO_REFUSED, SDO_ABORT_OUT_OF_MEMORY);
		return;
	}
	memcpy(&client->data[client->size], &reply->data[1], count);
	client->size += count;
	client->toggle ^= SDO_TOGGLE;
	if (reply->data[0] & SDO_LAST_SEGMENT)
		succeed(client);
	else
		ask_for_segment(client);
}

static void on_timer(void *context)
{
	struct sdo_client *client = context;

	if (client->step == &draining) {
		finish(client, SDO_DONE, 0);
		return;
	}
	client->counters.timeouts++;
	client->timed_out = true;
	send_abort(client, SDO_ABORT_TIMEOUT);
	if (client->only_once)
		finish(client, SDO_UNANSWERED, SDO_ABORT_TIMEOUT);
	else
		retry_or_finish(client, SDO_UNANSWERED, SDO_ABORT_TIMEOUT);
}

static bool names_our_object(const struct sdo_client *client, const struct can_msg *msg)
{
	struct sdo_address address = sdo_frame_address(msg);

	return address.index == client->address.index && address.sub == client->address.sub;
}

static bool is_our_abort(const struct sdo_client *client, const struct can_msg *msg)
{
	/* A server that has lost track of a segmented transfer does not know the address. */
	bool anonymous = !client->step->addressed && sdo_frame_address(msg).index == 0;

	return msg->data[0] == SDO_ABORT && (anonymous || names_our_object(client, msg));
}

static bool is_reply_to(const struct sdo_client *client, const struct sdo_step *step,
			const struct can_msg *msg)
{
	if ((msg->data[0] & SDO_COMMAND_MASK) != step->command)
		return false;
	return step->addressed ? names_our_object(client, msg)
			       : (msg->data[0] & SDO_TOGGLE) == client->toggle;
}

/* The answer that ended the read was to an earlier attempt, and this one is newer. */
static bool is_newer_answer(const struct sdo_client *client, const struct can_msg *msg)
{
	return client->step == &draining && !client->writing && msg->length == 8 &&
	       is_reply_to(client, &uploading, msg) && msg->data[0] & SDO_EXPEDITED;
}

void sdo_client_receive(struct sdo_client *client, const struct can_msg *msg)
{
	bool listening = client->step && client->step != &draining && msg->length == 8;

	if (listening && is_reply_to(client, client->step, msg)) {
		client->step->handle(client, msg);
	} else if (listening && is_our_abort(client, msg)) {
		client->counters.aborts++;
		retry_or_finish(client, SDO_REFUSED, le_get(&msg->data[4], 4));
	} else {
		if (is_newer_answer(client, msg))
			take_expedited(client, msg);
		client->counters.strays++;
	}
}

void sdo_client_init(struct sdo_client *client, struct timers *timers, uint8_t node,
		     can_send_fn *send, sdo_done_fn *done, void *context)
{
	*client = (struct sdo_client){
		.timeout = SDO_DEFAULT_TIMEOUT,
		.attempts = 3,
		.node = node,
		.send = send,
		.done = done,
		.context = context,
	};
	timer_init(&client->timer, timers, on_timer, client);
}

bool sdo_client_is_busy(const struct sdo_client *client)
{
	return client->step != NULL;
}

static void begin(struct sdo_client *client, struct sdo_address address, bool writing)
{
	client->follows_silence &=
		address.index == client->address.index && address.sub == client->address.sub;
	client->address = address;
	client->writing = writing;
	client->attempt = 0;
	client->timed_out = false;
	client->only_once = false;
	begin_attempt(client);
}

void sdo_client_read(struct sdo_client *client, struct sdo_address address)
{
	begin(client, address, false);
}

void sdo_client_write(struct sdo_client *client, struct sdo_address address, const uint8_t *data,
		      size_t size)
{
	memmove(client->data, data, size);
	client->size = size;
	begin(client, address, true);
}

void sdo_client_only_once(struct sdo_client *client)
{
	client->only_once = true;
	timer_start(&client->timer, patience(client));
}

void sdo_client_cancel(struct sdo_client *client)
{
	timer_stop(&client->timer);
	client->step = NULL;
}

void sdo_client_abandon(struct sdo_client *client)
{
	if (client->step && client->step != &draining)
		send_abort(client, SDO_ABORT_TIMEOUT);
	sdo_client_cancel(client);
}
