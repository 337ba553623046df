/* A CAN network interface's state and settings. Safe on a worker. */
#pragma once

#include "host/can/link.h"

/* What the driver has refused, so that it is not asked again and again. Start with it all zero. */
struct interface_memory {
	int index;
	usec_t rest_until; /* after a set-up that failed */
	bool refuses_restart;
};

/*
 * Sets the interface up if it needs that and we may, and describes it in `status`.
 * Returns its index if it can be used, else 0. `fd` is any socket.
 */
int interface_prepare(int fd, const struct can_link_settings *settings,
		      struct interface_memory *memory, struct can_link_status *status);

/* Describes a fault of LINK_ABSENT, LINK_DOWN or LINK_BUS_OFF. Returns false. */
bool interface_fail(int fd, const struct can_link_settings *settings, enum can_link_fault fault,
		    struct can_link_status *status);
