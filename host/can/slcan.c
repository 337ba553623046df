/* An slcan adapter on a serial device. */
#include <errno.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "canopen/slcan.h"
#include "host/can/port.h"
#include "host/tty.h"

/*
 * A CAN232 in polled mode keeps the frames that it receives until it is asked for them, and X1 ends
 * that mode. X1 is not for every adapter: a CAN232 writes it to its EEPROM, and CANable 2's
 * firmware takes it for a frame to send. So it goes only to one that acts as a polled CAN232 does,
 * which answers a frame with a CR in place of "z", and passes on nothing.
 */
enum polled_mode {
	POLLED_UNKNOWN,
	POLLED_SUSPECTED,
	POLLED_RULED_OUT,
};

struct slcan_port {
	struct port port;
	struct slcan_reader reader;
	size_t written; /* of a frame that did not fit at once */
	bool stuck;	/* the last write did not go through */
	bool running;	/* a frame has arrived, so a refusal no longer answers the start sequence */
	enum polled_mode polled;
	size_t answers; /* since the start sequence, while `polled` is unknown */
};

static struct slcan_port *adapter_of(struct port *port)
{
	return CONTAINER_OF(port, struct slcan_port, port);
}

static bool fail(struct port *port, int cause)
{
	struct can_link_status *status = &port->status;
	const char *path = port->settings.device;

	switch (cause) {
	case ENOENT:
	case ENODEV:
	case ENXIO:
	case EIO:
		link_status_set(status, LINK_ABSENT, "there is no adapter at %s", path);
		return link_status_advise(status, "plug it in, or find it in /dev/serial/by-id");
	case EACCES:
	case EPERM:
		link_status_set(status, LINK_DENIED, "no permission to open %s", path);
		return link_status_advise(status, "add this user to the device's group, usually "
						  "with 'sudo adduser USER dialout'");
	case EBUSY:
		link_status_set(status, LINK_IN_USE, "another program is using %s", path);
		return link_status_advise(status, "stop it first; 'sudo fuser -v %s' names it",
					  path);
	case ENOTTY:
	case EISDIR:
		link_status_set(status, LINK_WRONG_DEVICE, "%s is not a serial device", path);
		return link_status_advise(status, "look for the adapter in /dev/serial/by-id");
	case EINVAL:
		link_status_set(status, LINK_FAILED, "%s cannot run at %d baud", path,
				port->settings.baud);
		return link_status_advise(status, "most adapters take %d", SLCAN_DEFAULT_BAUD);
	default:
		return link_status_set(status, LINK_FAILED, "cannot use %s: %s", path,
				       strerror(cause));
	}
}

/* Adapters answer CR, BEL or nothing at all, so there is no use in waiting for an answer. */
static bool send_start(struct port *port, bool auto_poll)
{
	struct slcan_port *adapter = adapter_of(port);
	char commands[SLCAN_MAX_ENCODED];
	size_t length = slcan_encode_start(port->status.bitrate, auto_poll, commands);

	if (length == 0) {
		link_status_set(&port->status, LINK_FAILED, "%s: slcan has no bit rate of %d",
				port->settings.device, port->status.bitrate);
		return link_status_advise(&port->status, "displays come set to %d",
					  DEFAULT_BITRATE);
	}

	ssize_t written = write(port->fd, commands, length);

	adapter->running = false;
	adapter->polled = auto_poll ? POLLED_RULED_OUT : POLLED_UNKNOWN;
	adapter->answers = 0;
	adapter->stuck = written != (ssize_t)length;
	return !adapter->stuck || fail(port, written < 0 ? errno : EAGAIN);
}

static bool adapter_start(struct port *port)
{
	return send_start(port, false);
}

static bool adapter_open(struct port *port)
{
	struct can_link_settings *settings = &port->settings;

	adapter_of(port)->reader.length = 0;
	adapter_of(port)->written = 0;
	if (!settings->baud)
		settings->baud = SLCAN_DEFAULT_BAUD;
	port->status.bitrate = settings->bitrate ? settings->bitrate : DEFAULT_BITRATE;
	port->fd = tty_open(settings->device, settings->baud);
	if (port->fd < 0)
		return fail(port, errno);
	link_status_set(&port->status, LINK_FINE, "%s is open at %g kbit/s", settings->device,
			port->status.bitrate / 1000.0);
	return adapter_start(port);
}

static void adapter_close(struct port *port)
{
	/* close() would wait half a minute for output that cannot leave. */
	if (adapter_of(port)->stuck || write(port->fd, SLCAN_STOP, strlen(SLCAN_STOP)) < 0)
		tcflush(port->fd, TCOFLUSH);
	close(port->fd);
}

static void watch_for_polled_mode(struct slcan_port *adapter, enum slcan_line line)
{
	if (line == SLCAN_FRAME || line == SLCAN_OTHER)
		adapter->polled = POLLED_RULED_OUT;
	if (adapter->polled != POLLED_UNKNOWN || (line != SLCAN_OK && line != SLCAN_REFUSAL))
		return;
	if (++adapter->answers > SLCAN_START_LINES && line == SLCAN_OK)
		adapter->polled = POLLED_SUSPECTED;
}

static void take_byte(struct slcan_port *adapter, char byte, struct port_listener *listener)
{
	struct can_msg msg;
	enum slcan_line line = slcan_read(&adapter->reader, byte, &msg);

	watch_for_polled_mode(adapter, line);
	switch (line) {
	case SLCAN_FRAME:
		adapter->running = true;
		listener->frame(listener, &msg);
		break;
	case SLCAN_REFUSAL:
		if (adapter->running)
			listener->bus_error(listener, NULL);
		break;
	case SLCAN_GARBAGE:
		listener->garbage(listener);
		break;
	case SLCAN_UNFINISHED:
	case SLCAN_OK:
	case SLCAN_OTHER:
		break;
	}
}

static bool adapter_read(struct port *port, struct port_listener *listener)
{
	char bytes[1024];
	ssize_t count = read(port->fd, bytes, sizeof(bytes));

	if (count == 0)
		return fail(port, ENODEV);
	if (count < 0)
		return errno == EAGAIN || errno == EINTR || fail(port, errno);
	for (ssize_t i = 0; i < count; i++)
		take_byte(adapter_of(port), bytes[i], listener);
	return true;
}

static enum port_result adapter_write(struct port *port, const struct can_msg *msg)
{
	struct slcan_port *adapter = adapter_of(port);

	if (adapter->polled == POLLED_SUSPECTED && !adapter->stuck && !send_start(port, true))
		return PORT_FAILED;

	char line[SLCAN_MAX_ENCODED];
	size_t length = slcan_encode(msg, line);
	ssize_t count = write(port->fd, line + adapter->written, length - adapter->written);

	if (count < 0 && errno != EAGAIN && errno != EINTR) {
		fail(port, errno);
		return PORT_FAILED;
	}
	adapter->written += (size_t)MAX(count, 0);
	adapter->stuck = adapter->written < length;
	if (adapter->stuck)
		return PORT_FULL;
	adapter->written = 0;
	return PORT_DONE;
}

const struct port_ops slcan_ops = {
	.size = sizeof(struct slcan_port),
	.open = adapter_open,
	.close = adapter_close,
	.read = adapter_read,
	.write = adapter_write,
	.restart = adapter_start,
};
