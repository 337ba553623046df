/* What differs between SocketCAN and slcan. link.c does the waiting, queueing and logging. */
#pragma once

#include "host/can/link.h"

#define PORT_MAX_NODES 127

enum port_result {
	PORT_DONE,
	PORT_FULL, /* offer the same frame again later */
	PORT_FAILED,
};

struct port {
	const struct port_ops *ops;
	struct can_link_settings settings;
	int fd;			       /* -1 while closed */
	struct can_link_status status; /* why the last operation failed, or how it opened */
};

/* Where read() delivers. */
struct port_listener {
	void (*frame)(struct port_listener *listener, const struct can_msg *msg);
	/* `status` is NULL for an error that is only worth counting. */
	void (*bus_error)(struct port_listener *listener, const struct can_link_status *status);
	void (*garbage)(struct port_listener *listener);
};

struct port_ops {
	size_t size; /* of the struct that begins with a struct port */
	/* Devices can stall in these two, so they run on a worker, and must not log. */
	bool (*open)(struct port *port);
	void (*close)(struct port *port);

	bool (*read)(struct port *port, struct port_listener *listener);
	enum port_result (*write)(struct port *port, const struct can_msg *msg);
	/* The rest may be NULL. */
	void (*filter)(struct port *port, const uint8_t *nodes, size_t count);
	/* Revives a device that may have given up after a bus error. */
	bool (*restart)(struct port *port);
};

extern const struct port_ops socketcan_ops;
extern const struct port_ops slcan_ops;

/* Replaces the fault and the problem, and clears the advice. Both return false. */
bool link_status_set(struct can_link_status *status, enum can_link_fault fault, const char *format,
		     ...) PRINTF_LIKE(3, 4);
bool link_status_advise(struct can_link_status *status, const char *format, ...) PRINTF_LIKE(2, 3);
