/* Connects the WF57M's driver to a serial device. Only opening and closing one can stall. */
#include <errno.h>
#include <termios.h>
#include <unistd.h>

#include "daemon/transports/device.h"
#include "daemon/transports/internal.h"
#include "drivers/mseries/mseries.h"
#include "drivers/mseries/wire.h"
#include "host/tty.h"
#include "host/worker.h"

#define RETRY_TIME SECONDS(1)

struct uart {
	struct panel panel;
	struct loop *loop;
	struct mseries *mseries;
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
	struct uart *host = context;

	if (host->fd < 0)
		return;
	/* Or close() would wait for what a stopped line has not sent. */
	tcflush(host->fd, TCOFLUSH);
	close(host->fd);
	host->fd = -1;
}

static void open_device(void *context)
{
	struct uart *host = context;

	host->fd = tty_open(host->path, MSERIES_BAUD);
	host->cause = errno;
}

static void try_later(void *context)
{
	struct uart *host = context;

	timer_start(&host->retry, RETRY_TIME);
}

static void report(struct uart *host, const char *doing, int cause)
{
	struct error error;

	device_explain(&error, doing, host->path, cause);
	mseries_link_down(host->mseries, error.text);
}

static void on_readable(evutil_socket_t fd, short what UNUSED, void *context)
{
	struct uart *host = context;
	uint8_t bytes[256];
	ssize_t size = read(fd, bytes, sizeof(bytes));

	if (size > 0) {
		mseries_receive(host->mseries, bytes, (size_t)size);
	} else if (size == 0 || (errno != EAGAIN && errno != EINTR)) {
		report(host, "read from", size == 0 ? ENODEV : errno);
		event_free(host->readable);
		host->readable = NULL;
		/* At once, so that an adapter which is plugged in again gets its old name. */
		worker_run(host->worker, close_device, try_later, host);
	}
}

static void on_opened(void *context)
{
	struct uart *host = context;

	if (host->fd < 0) {
		report(host, "open", host->cause);
		try_later(host);
		return;
	}
	host->readable =
		event_new(loop_base(host->loop), host->fd, EV_READ | EV_PERSIST, on_readable, host);
	event_add(host->readable, NULL);
	mseries_link_up(host->mseries);
}

static void connect_device(void *context)
{
	struct uart *host = context;

	worker_run(host->worker, open_device, on_opened, host);
}

static void send_frame(void *context, const uint8_t *bytes, size_t size)
{
	struct uart *host = context;

	/* The line is stuck. The driver will time out, and what has piled up is of no use. */
	if (write(host->fd, bytes, size) != (ssize_t)size)
		tcflush(host->fd, TCOFLUSH);
}

static void describe(const struct panel *panel, json_t *details, json_t *counters)
{
	mseries_describe(CONTAINER_OF(panel, const struct uart, panel)->mseries, details, counters);
}

static void destroy(void *context)
{
	struct uart *host = context;

	close_device(host);
	free(host->path);
	free(host);
}

static void close_host(struct panel *panel)
{
	struct uart *host = CONTAINER_OF(panel, struct uart, panel);

	mseries_free(host->mseries);
	timer_stop(&host->retry);
	if (host->readable)
		event_free(host->readable);
	worker_free(host->worker, destroy, host);
}

struct panel *uart_open(struct loop *loop, struct screen *screen)
{
	static const struct panel_ops ops = { describe, close_host };
	struct uart *host = xcalloc(1, sizeof(*host));

	host->panel.ops = &ops;
	host->loop = loop;
	host->path = xstrdup(screen_config(screen)->wiring.device);
	host->fd = -1;
	host->worker = worker_new(loop);
	host->mseries = mseries_new(screen, loop_timers(loop), send_frame, host);
	timer_init(&host->retry, loop_timers(loop), connect_device, host);
	connect_device(host);
	return &host->panel;
}
