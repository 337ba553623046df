/*
 * Connects a driver to a serial device. Only opening and closing one can stall. The device stays
 * open through a reload, which only replaces the driver.
 */
#include <errno.h>
#include <poll.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "daemon/transports/device.h"
#include "daemon/transports/internal.h"
#include "drivers/serial.h"
#include "host/tty.h"
#include "host/worker.h"

#define RETRY_TIME SECONDS(1)
#define STOP_TRIES 8
#define STOP_ANSWER_TIME MSEC(250)

_Static_assert(WORKER_RETIRE_TIME > STOP_TRIES * STOP_ANSWER_TIME, "an exit waits for every try");

struct uart {
	struct shared_link shared;
	struct panel panel;
	struct loop *loop;
	const struct serial_protocol *protocol;
	struct panel *driver;
	struct worker *worker;
	struct timer retry;
	struct event *readable;	  /* set while the device is in use */
	struct buffer stop_frame; /* the last driver's */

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

	worker_await_retired(uart->worker);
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

/* Adds to `replies` until they hold one more acknowledgement, or it is overdue. */
static size_t await_ack(struct uart *uart, struct buffer *replies, size_t acks_before)
{
	struct pollfd line = { .fd = uart->fd, .events = POLLIN };
	usec_t deadline = monotonic_now() + STOP_ANSWER_TIME;
	size_t acks = acks_before;

	while (acks == acks_before) {
		usec_t left = deadline - monotonic_now();
		uint8_t bytes[256];

		if (left <= 0 || poll(&line, 1, (int)(left / MSEC(1))) <= 0)
			break;

		ssize_t size = read(uart->fd, bytes, sizeof(bytes));

		if (size <= 0)
			break;
		buffer_add(replies, bytes, (size_t)size);
		acks = uart->protocol->count_acks((const uint8_t *)replies->data, replies->length);
	}
	return acks;
}

/* The first acknowledgement may be for the driver's last frame, so it takes two to be sure. */
static void send_stop_frame(struct uart *uart)
{
	AUTO_BUFFER replies = { 0 };
	size_t acks = 0;

	for (int i = 0; i < STOP_TRIES && acks < 2; i++) {
		send_frame(uart, (const uint8_t *)uart->stop_frame.data, uart->stop_frame.length);
		acks = await_ack(uart, &replies, acks);
	}
}

static void destroy(void *context)
{
	struct uart *uart = context;

	if (uart->fd >= 0 && uart->stop_frame.length > 0)
		send_stop_frame(uart);
	close_device(uart);
	buffer_release(&uart->stop_frame);
	free(uart->path);
	free(uart);
}

/* Before the loop runs again, the line gets another driver or is closed. */
static void close_panel(struct panel *panel)
{
	struct uart *uart = CONTAINER_OF(panel, struct uart, panel);

	buffer_clear(&uart->stop_frame);
	uart->protocol->add_stop_frame(uart->driver, &uart->stop_frame);
	uart->driver->ops->free(uart->driver);
	uart->driver = NULL;
}

static struct panel *open_panel(struct loop *loop, struct shared_link *link, struct screen *screen)
{
	struct uart *uart = CONTAINER_OF(link, struct uart, shared);

	uart->driver = uart->protocol->open(screen, loop_timers(loop), send_frame, uart);
	if (uart->readable)
		uart->protocol->link_up(uart->driver);
	else if (!worker_is_busy(uart->worker))
		timer_start(&uart->retry, 0);
	return &uart->panel;
}

static struct shared_link *open_link(struct loop *loop, const struct display_config *config)
{
	static const struct panel_ops ops = { describe, close_panel };
	struct uart *uart = xcalloc(1, sizeof(*uart));

	uart->panel.ops = &ops;
	uart->loop = loop;
	uart->path = xstrdup(uart_settings(config)->device);
	uart->protocol = config->driver->serial;
	uart->fd = -1;
	uart->worker = worker_new(loop);
	timer_init(&uart->retry, loop_timers(loop), connect_device, uart);
	return &uart->shared;
}

static bool link_suits(const struct shared_link *link, const struct display_config *config)
{
	const struct uart *uart = CONTAINER_OF(link, const struct uart, shared);

	return uart->protocol == config->driver->serial &&
	       strcmp(uart->path, uart_settings(config)->device) == 0;
}

static void close_link(struct shared_link *link)
{
	struct uart *uart = CONTAINER_OF(link, struct uart, shared);

	timer_stop(&uart->retry);
	if (uart->readable)
		event_free(uart->readable);
	worker_retire(uart->worker, destroy, uart);
}

const struct transport_ops uart_ops = {
	.open_panel = open_panel,
	.exclusive = true,
	.open_link = open_link,
	.link_suits = link_suits,
	.close_link = close_link,
};
