/* A CAN link, SocketCAN or slcan, that keeps itself open. */
#pragma once

#include "canopen/msg.h"
#include "host/loop.h"

struct can_link;

struct can_link_settings {
	const char *device; /* an interface's name, or the path of an slcan adapter; copied */
	bool slcan;
	int baud;    /* of an slcan adapter's serial line */
	int bitrate; /* 0 keeps an interface's own if it has one, and otherwise means 250 kbit/s */
	bool hands_off; /* only compare an interface's bit rate, even with the right to set it */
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
	uint64_t garbled; /* lines from an adapter that are not slcan */
};

enum can_link_fault {
	LINK_FINE,
	/* These keep the link down. */
	LINK_UNSUPPORTED,
	LINK_ABSENT,
	LINK_WRONG_DEVICE,
	LINK_DENIED,
	LINK_IN_USE,
	LINK_DOWN,
	LINK_BUS_OFF,
	LINK_FAILED,
	/* With these it carries on. */
	LINK_WRONG_BITRATE,
	LINK_NO_RESTART,
	LINK_BUS_ERRORS,
	LINK_SILENT,
};

struct can_link_status {
	enum can_link_fault fault;
	int bitrate;	   /* 0 if not known */
	char problem[192]; /* or, with no fault, that it is up; empty before the first attempt */
	char advice[256];
};

#define WIRING_ADVICE \
	"check the display's power, CAN H and CAN L, the 120 ohm terminators and the bit rate"

/* Never fails: a device that is absent or goes away is logged and waited for. */
struct can_link *can_link_new(struct loop *loop, const struct can_link_settings *settings,
			      const struct can_link_events *events, void *context);
void can_link_free(struct can_link *link);

/* Asks for frames to and from these nodes only, where the link can filter. At first all pass. */
void can_link_filter(struct can_link *link, const uint8_t *nodes, size_t count);
/* Sends at once if it can, else queues in order. Dropped while down, or past the queue's bound. */
void can_link_send(struct can_link *link, const struct can_msg *msg);
const struct can_link_counters *can_link_counters(const struct can_link *link);
/* The link logs each change of this. */
const struct can_link_status *can_link_status(const struct can_link *link);
