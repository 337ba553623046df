/* A USB adapter that speaks slcan, as the host sees it. */
#pragma once

#include "canopen/msg.h"
#include "host/loop.h"

struct adapter;

/* Real adapters differ in all of these. */
enum adapter_answers {
	ANSWER_Z, /* CR for a command, and z CR for a frame */
	ANSWER_CR,
	ANSWER_NOTHING,
};

struct adapter_settings {
	int bitrate; /* the bus's; at any other, nothing passes */
	int baud;    /* 0 if frames take no time on the serial line */
	enum adapter_answers answers;
	bool polled; /* it starts as a CAN232 from the factory, which needs X1 */
	bool timestamps;
};

/* `settings` must outlive the adapter. */
struct adapter *adapter_new(struct loop *loop, const char *path,
			    const struct adapter_settings *settings, can_send_fn *to_bus,
			    void *context, struct error *error);
void adapter_free(struct adapter *adapter);
void adapter_to_host(struct adapter *adapter, const struct can_msg *msg);
/* As after a bus error: nothing passes until the host opens the channel anew. */
void adapter_jam(struct adapter *adapter);
/* Whether frames pass. */
bool adapter_is_on_bus(const struct adapter *adapter);
