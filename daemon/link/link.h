/* A CAN link, SocketCAN or slcan, that keeps itself open. */
#pragma once

#include "canopen/msg.h"
#include "daemon/loop.h"

struct can_link;

struct can_link_settings {
	const char *device; /* an interface's name, or the path of an slcan adapter; copied */
	bool slcan;
	int baud;    /* of an slcan adapter's serial line */
	int bitrate; /* 0 leaves an interface alone, and means 250 kbit/s to an adapter */
};

/* Never called from inside a can_link function. They may send, but not free the link. */
struct can_link_events {
	void (*received)(void *context, const struct can_msg *msg);
	/* The link starts down. Frames that were queued when it goes down are dropped. */
	void (*changed)(void *context, bool up);
};

struct can_link_counters {
	uint64_t sent;
	uint64_t received;
	uint64_t dropped;
	uint64_t bus_errors;
	uint64_t reopens;
};

/* Never fails: a device that is absent or goes away is logged and waited for. */
struct can_link *can_link_new(struct loop *loop, const struct can_link_settings *settings,
			      const struct can_link_events *events, void *context);
void can_link_free(struct can_link *link);

/* Asks for frames to and from these nodes only, where the link can filter. At first all pass. */
void can_link_filter(struct can_link *link, const uint8_t *nodes, size_t count);
/* Sends at once if it can, else queues in order. Dropped while down, or past the queue's bound. */
void can_link_send(struct can_link *link, const struct can_msg *msg);
const struct can_link_counters *can_link_counters(const struct can_link *link);
