/* A raw socket on a SocketCAN interface. */
#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/can/error.h>
#include <linux/can/raw.h>

#include "host/can/interface.h"
#include "host/can/port.h"

#define READ_BATCH 16
#define ERRORS_OF_INTEREST (CAN_ERR_BUSOFF | CAN_ERR_CRTL | CAN_ERR_TRX | CAN_ERR_TX_TIMEOUT)
#define UNUSED_KINDS (CAN_EFF_FLAG | CAN_RTR_FLAG)

struct socketcan {
	struct port port;
	struct interface_memory memory;
};

static bool fail(struct port *port, int cause)
{
	const char *name = port->settings.device;

	switch (cause) {
	case ENETDOWN:
		return interface_fail(port->fd, &port->settings, LINK_DOWN, &port->status);
	case ENODEV:
	case ENXIO:
		return interface_fail(port->fd, &port->settings, LINK_ABSENT, &port->status);
	case EAFNOSUPPORT:
	case EPROTONOSUPPORT:
		link_status_set(&port->status, LINK_UNSUPPORTED,
				"cannot use %s: this kernel has no SocketCAN", name);
		return link_status_advise(&port->status,
					  "run 'sudo modprobe can-raw', or use an slcan adapter");
	case EACCES:
	case EPERM:
		link_status_set(&port->status, LINK_DENIED, "no permission to use %s", name);
		return link_status_advise(&port->status,
					  "allow AF_CAN in the sandbox or container");
	default:
		return link_status_set(&port->status, LINK_FAILED, "cannot use %s: %s", name,
				       strerror(cause));
	}
}

static bool socketcan_open(struct port *port)
{
	struct socketcan *self = CONTAINER_OF(port, struct socketcan, port);
	struct sockaddr_can address = { .can_family = AF_CAN };
	can_err_mask_t errors = ERRORS_OF_INTEREST;

	port->fd = socket(AF_CAN, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, CAN_RAW);
	if (port->fd < 0)
		return fail(port, errno);
	address.can_ifindex =
		interface_prepare(port->fd, &port->settings, &self->memory, &port->status);
	if (!address.can_ifindex)
		return false;
	if (setsockopt(port->fd, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, &errors, sizeof(errors)) < 0 ||
	    bind(port->fd, (struct sockaddr *)&address, sizeof(address)) < 0)
		return fail(port, errno);
	return true;
}

static void socketcan_close(struct port *port)
{
	close(port->fd);
}

/* Should the kernel refuse, more frames arrive than were asked for, which does no harm. */
static void socketcan_filter(struct port *port, const uint8_t *nodes, size_t count)
{
	struct can_filter filters[PORT_MAX_NODES + 1] = { { COB_NMT,
							    CAN_SFF_MASK | UNUSED_KINDS } };

	for (size_t i = 0; i < count; i++)
		filters[i + 1] = (struct can_filter){ nodes[i], COB_NODE_MASK | UNUSED_KINDS };
	setsockopt(port->fd, SOL_CAN_RAW, CAN_RAW_FILTER, filters,
		   (socklen_t)((count + 1) * sizeof(filters[0])));
}

static bool take_error(struct port *port, const struct can_frame *frame,
		       struct port_listener *listener)
{
	struct can_link_status status = port->status;
	uint8_t controller = frame->can_id & CAN_ERR_CRTL ? frame->data[1] : 0;
	bool serious = frame->can_id & (CAN_ERR_TRX | CAN_ERR_TX_TIMEOUT) ||
		       controller & (CAN_ERR_CRTL_RX_PASSIVE | CAN_ERR_CRTL_TX_PASSIVE);

	if (frame->can_id & CAN_ERR_BUSOFF) {
		listener->bus_error(listener, NULL);
		return interface_fail(port->fd, &port->settings, LINK_BUS_OFF, &port->status);
	}
	if (controller == CAN_ERR_CRTL_ACTIVE)
		return true;
	link_status_set(&status, LINK_BUS_ERRORS, "%s reports errors on the bus",
			port->settings.device);
	link_status_advise(&status, WIRING_ADVICE);
	listener->bus_error(listener, serious ? &status : NULL);
	return true;
}

static bool take_frame(struct port *port, const struct can_frame *frame,
		       struct port_listener *listener)
{
	struct can_msg msg = { .id = frame->can_id & CAN_SFF_MASK, .length = frame->len };

	if (frame->can_id & CAN_ERR_FLAG)
		return take_error(port, frame, listener);
	if (frame->can_id & UNUSED_KINDS || msg.length > sizeof(msg.data))
		return true;
	memcpy(msg.data, frame->data, msg.length);
	listener->frame(listener, &msg);
	return true;
}

static bool socketcan_read(struct port *port, struct port_listener *listener)
{
	struct can_frame frames[READ_BATCH];
	struct iovec vectors[READ_BATCH];
	struct mmsghdr headers[READ_BATCH];

	for (size_t i = 0; i < READ_BATCH; i++) {
		vectors[i] = (struct iovec){ &frames[i], sizeof(frames[i]) };
		headers[i] =
			(struct mmsghdr){ .msg_hdr = { .msg_iov = &vectors[i], .msg_iovlen = 1 } };
	}

	int count = recvmmsg(port->fd, headers, READ_BATCH, 0, NULL);

	if (count < 0)
		return errno == EAGAIN || errno == EINTR || fail(port, errno);
	for (int i = 0; i < count; i++)
		if (!take_frame(port, &frames[i], listener))
			return false;
	return true;
}

static enum port_result socketcan_write(struct port *port, const struct can_msg *msg)
{
	struct can_frame frame = { .can_id = msg->id, .len = msg->length };

	memcpy(frame.data, msg->data, msg->length);
	if (write(port->fd, &frame, sizeof(frame)) >= 0)
		return PORT_DONE;
	if (errno == ENOBUFS || errno == EAGAIN || errno == EINTR)
		return PORT_FULL;
	fail(port, errno);
	return PORT_FAILED;
}

const struct port_ops socketcan_ops = {
	.size = sizeof(struct socketcan),
	.open = socketcan_open,
	.close = socketcan_close,
	.read = socketcan_read,
	.write = socketcan_write,
	.filter = socketcan_filter,
};
