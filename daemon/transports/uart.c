/* Connects a driver to a serial device. Only opening and closing one can stall. */
#include <errno.h>
#include <termios.h>
#include <unistd.h>

#include "daemon/transports/device.h"
#include "daemon/transports/internal.h"
#include "drivers/serial.h"
#include "host/tty.h"
#include "host/worker.h"

#define RETRY_TIME SECONDS(1)

struct uart {
	struct panel panel;
	struct loop *loop;
	const struct serial_protocol *protocol;
	struct panel *driver;
	struct worker *worker;
	struct timer retry;
	struct event *readable; /* set while the device is in use */

	/* The worker's, during a job */
	char *path;
	int fd;
	int cause;
};

static void close_device(void *context)
{
	struct uart *uart = context;

	if (uart->fd < 0)
		return;
	/* Or close() would wait for what a stopped line has not sent. */
	tcflush(uart->fd, TCOFLUSH);
	close(uart->fd);
	uart->fd = -1;
}

static void open_device(void *context)
{
	struct uart *uart = context;

	uart->fd = tty_open(uart->path, uart->protocol->baud);
	uart->cause = errno;
}

static void try_later(void *context)
{
	struct uart *uart = context;

	timer_start(&uart->retry, RETRY_TIME);
}

static void report(struct uart *uart, const char *doing, int cause)
{
	struct error error;

	device_explain(&error, doing, uart->path, cause);
	uart->protocol->link_down(uart->driver, error.text);
}

static void on_readable(evutil_socket_t fd, short what UNUSED, void *context)
{
	struct uart *uart = context;
	uint8_t bytes[256];
	ssize_t size = read(fd, bytes, sizeof(bytes));

	if (size > 0) {
		uart->protocol->receive(uart->driver, bytes, (size_t)size);
	} else if (size == 0 || (errno != EAGAIN && errno != EINTR)) {
		report(uart, "read from", size == 0 ? ENODEV : errno);
		event_free(uart->readable);
		uart->readable = NULL;
		/* At once, so that an adapter which is plugged in again gets its old name. */
		worker_run(uart->worker, close_device, try_later, uart);
	}
}

static void on_opened(void *context)
{
	struct uart *uart = context;

	if (uart->fd < 0) {
		report(uart, "open", uart->cause);
		try_later(uart);
		return;
	}
	uart->readable =
		event_new(loop_base(uart->loop), uart->fd, EV_READ | EV_PERSIST, on_readable, uart);
	event_add(uart->readable, NULL);
	uart->protocol->link_up(uart->driver);
}

static void connect_device(void *context)
{
	struct uart *uart = context;

	worker_run(uart->worker, open_device, on_opened, uart);
}

static void send_frame(void *context, const uint8_t *bytes, size_t size)
{
	struct uart *uart = context;

	/* The line is stuck. The driver will time out, and what has piled up is of no use. */
	if (write(uart->fd, bytes, size) != (ssize_t)size)
		tcflush(uart->fd, TCOFLUSH);
}

static void describe(const struct panel *panel, json_t *details, json_t *counters)
{
	const struct panel *driver = CONTAINER_OF(panel, const struct uart, panel)->driver;

	driver->ops->describe(driver, details, counters);
}

static void destroy(void *context)
{
	struct uart *uart = context;

	close_device(uart);
	free(uart->path);
	free(uart);
}

static void close_panel(struct panel *panel)
{
	struct uart *uart = CONTAINER_OF(panel, struct uart, panel);

	uart->driver->ops->free(uart->driver);
	timer_stop(&uart->retry);
	if (uart->readable)
		event_free(uart->readable);
	worker_free(uart->worker, destroy, uart);
}

static struct panel *open_panel(struct loop *loop, struct shared_link *link UNUSED,
				struct screen *screen)
{
	static const struct panel_ops ops = { describe, close_panel };
	struct uart *uart = xcalloc(1, sizeof(*uart));

	uart->panel.ops = &ops;
	uart->loop = loop;
	uart->path = xstrdup(uart_settings(screen_config(screen))->device);
	uart->protocol = screen_config(screen)->driver->serial;
	uart->fd = -1;
	uart->worker = worker_new(loop);
	uart->driver = uart->protocol->open(screen, loop_timers(loop), send_frame, uart);
	timer_init(&uart->retry, loop_timers(loop), connect_device, uart);
	connect_device(uart);
	return &uart->panel;
}

const struct transport_ops uart_ops = { .open_panel = open_panel };
