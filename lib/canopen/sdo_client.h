/* An SDO client for one node: one transfer at a time, with time-out, abort and retry. */
#pragma once

#include "canopen/sdo.h"

#define SDO_MAX_DATA 128
#define SDO_DEFAULT_TIMEOUT MSEC(200)

enum sdo_outcome {
	SDO_DONE,
	SDO_REFUSED,
	SDO_UNANSWERED,
};

struct sdo_result {
	enum sdo_outcome outcome;
	uint32_t abort_code;
	struct sdo_address address;
	const uint8_t *data; /* what was read or written; valid until the next transfer starts */
	size_t size;
};

struct sdo_counters {
	uint64_t writes;
	uint64_t reads;
	uint64_t timeouts;
	uint64_t aborts;
	uint64_t strays;
};

/* May start the next transfer. */
typedef void sdo_done_fn(void *context, const struct sdo_result *result);

/* Embed it. `timeout` and `attempts` may be changed between transfers; `counters` may be read. */
struct sdo_client {
	usec_t timeout;
	unsigned int attempts;
	struct sdo_counters counters;

	uint8_t node;
	can_send_fn *send;
	sdo_done_fn *done;
	void *context;
	struct timer timer;
	const struct sdo_step *step; /* the reply that is awaited; NULL when idle */
	struct sdo_address address;
	bool writing;
	bool timed_out;
	bool follows_silence; /* the last transfer got no reply, which may yet come */
	bool only_once;
	unsigned int attempt;
	uint8_t toggle;
	size_t size;
	size_t offset;
	uint8_t data[SDO_MAX_DATA];
};

void sdo_client_init(struct sdo_client *client, struct timers *timers, uint8_t node,
		     can_send_fn *send, sdo_done_fn *done, void *context);
bool sdo_client_is_busy(const struct sdo_client *client);
void sdo_client_read(struct sdo_client *client, struct sdo_address address);
/* `size` is 1 to SDO_MAX_DATA. */
void sdo_client_write(struct sdo_client *client, struct sdo_address address, const uint8_t *data,
		      size_t size);
/* The transfer just begun gets the longest wait, and is not sent again if that runs out. */
void sdo_client_only_once(struct sdo_client *client);
/* Takes a frame that arrived on COB_SDO_REPLY + node. */
void sdo_client_receive(struct sdo_client *client, const struct can_msg *msg);
/* Drops the transfer, if any, without a callback or a frame. Call it before freeing the client. */
void sdo_client_cancel(struct sdo_client *client);
/* The same, but tells the node, which would otherwise refuse whoever asks next. */
void sdo_client_abandon(struct sdo_client *client);
