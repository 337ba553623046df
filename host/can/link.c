#include "host/can/link.h"

#include <string.h>

#include "host/can/port.h"
#include "host/worker.h"
#include "util/log.h"
#include "util/ratelimit.h"

#define QUEUE_LENGTH 512
#define FIRST_REOPEN_DELAY MSEC(100)
#define LAST_REOPEN_DELAY SECONDS(1)
/* A frame that could not leave for this long has been timed out by whoever sent it. */
#define STALL_LIMIT SECONDS(1)
/* Longer than a display's heartbeat period, so that a live bus is never taken for silent. */
#define SILENCE_LIMIT MSEC(2500)
#define RESTARTS_BEFORE_REOPEN 3

struct can_link {
	struct loop *loop;
	struct can_link_events events;
	void *context;
	struct port *port; /* the worker's while that is busy */
	struct port_listener listener;
	struct worker *worker;
	struct event *readable;
	struct can_link_counters counters;

	bool up;
	bool was_up;
	bool opened; /* the worker's result */
	struct timer reopen;
	usec_t reopen_delay;
	struct timer failure;

	bool filtered;
	uint8_t nodes[PORT_MAX_NODES];
	size_t node_count;

	struct can_msg queue[QUEUE_LENGTH];
	size_t head;
	size_t queued;
	usec_t stalled_since;
	struct timer retry;

	struct timer silence;
	bool heard; /* since the silence timer was started */
	unsigned int restarts;

	struct can_link_status status;
	struct can_link_status logged;
	struct ratelimit log_limit;
	struct timer log_later;
};

/* A link that flaps is logged a few times, and then only as it stands at the end of the pause. */
static void log_status(void *context)
{
	struct can_link *link = context;
	const struct can_link_status *status = &link->status;

	if (strcmp(status->problem, link->logged.problem) == 0)
		return;
	if (!ratelimit_allow(&link->log_limit, timers_now(loop_timers(link->loop)))) {
		timer_start_at(&link->log_later, link->log_limit.window_end);
		return;
	}
	link->logged = *status;
	if (status->fault == LINK_FINE)
		log_info("%s", status->problem);
	else
		log_warning("%s%s%s", status->problem, *status->advice ? ": " : "", status->advice);
}

static void set_status(struct can_link *link, const struct can_link_status *status)
{
	link->status = *status;
	log_status(link);
}

/* Trouble on the bus lasts until a frame arrives. A wrong bit rate already explains it. */
static void set_trouble(struct can_link *link, const struct can_link_status *status)
{
	if (link->status.fault == LINK_FINE || link->status.fault == LINK_NO_RESTART)
		set_status(link, status);
}

static void report_silence(struct can_link *link)
{
	struct can_link_status status = link->status;

	link_status_set(&status, LINK_SILENT, "nothing answers on %s", link->port->settings.device);
	link_status_advise(&status, WIRING_ADVICE);
	set_trouble(link, &status);
}

static void drop_queue(struct can_link *link)
{
	link->counters.dropped += link->queued;
	link->queued = 0;
	timer_stop(&link->retry);
}

static void reopen_later(struct can_link *link)
{
	timer_start(&link->reopen, link->reopen_delay);
	link->reopen_delay = MIN(link->reopen_delay * 2, LAST_REOPEN_DELAY);
}

/* The owner is told from a timer, since we may be inside its own call. */
static void go_down(struct can_link *link)
{
	link->up = false;
	drop_queue(link);
	timer_stop(&link->silence);
	timer_soon(&link->failure);
}

static void fail(struct can_link *link)
{
	set_status(link, &link->port->status);
	go_down(link);
}

static void on_failure(void *context)
{
	struct can_link *link = context;

	event_free(link->readable);
	link->readable = NULL;
	reopen_later(link);
	link->events.changed(link->context, false);
}

static void on_frame(struct port_listener *listener, const struct can_msg *msg)
{
	struct can_link *link = CONTAINER_OF(listener, struct can_link, listener);

	if (!link->up)
		return;
	link->counters.received++;
	link->heard = true;
	link->restarts = 0;
	link->reopen_delay = FIRST_REOPEN_DELAY;
	if (link->status.fault == LINK_SILENT || link->status.fault == LINK_BUS_ERRORS)
		set_status(link, &link->port->status);
	link->events.received(link->context, msg);
}

static void on_bus_error(struct port_listener *listener, const struct can_link_status *status)
{
	struct can_link *link = CONTAINER_OF(listener, struct can_link, listener);

	link->counters.bus_errors++;
	if (status)
		set_trouble(link, status);
}

static void on_garbage(struct port_listener *listener)
{
	CONTAINER_OF(listener, struct can_link, listener)->counters.garbled++;
}

static void on_readable(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
	struct can_link *link = context;

	if (link->up && !link->port->ops->read(link->port, &link->listener))
		fail(link);
}

/* A dead adapter and an unplugged display look alike, so try the gentle cure first. */
static void on_silence(void *context)
{
	struct can_link *link = context;

	if (link->heard || link->queued)
		return;
	report_silence(link);
	if (++link->restarts > RESTARTS_BEFORE_REOPEN)
		go_down(link);
	else if (link->port->ops->restart(link->port))
		link->counters.reopens++;
	else
		fail(link);
}

static enum port_result transmit(struct can_link *link, const struct can_msg *msg)
{
	enum port_result result = link->port->ops->write(link->port, msg);

	if (result != PORT_DONE)
		return result;
	link->counters.sent++;
	if (link->port->ops->restart && !timer_is_running(&link->silence)) {
		link->heard = false;
		timer_start(&link->silence, SILENCE_LIMIT);
	}
	return PORT_DONE;
}

/* A full interface gives no sign when it has room again, so this polls, ever more slowly. */
static void on_retry(void *context)
{
	struct can_link *link = context;
	usec_t now = timers_now(loop_timers(link->loop));
	enum port_result result = PORT_DONE;

	while (link->queued && (result = transmit(link, &link->queue[link->head])) == PORT_DONE) {
		link->head = (link->head + 1) % QUEUE_LENGTH;
		link->queued--;
		link->stalled_since = now;
	}
	if (result == PORT_FAILED) {
		fail(link);
	} else if (now - link->stalled_since >= STALL_LIMIT) {
		report_silence(link);
		drop_queue(link);
		/* A controller carries on once a device acknowledges; an adapter may not. */
		if (link->port->ops->restart)
			go_down(link);
	} else if (link->queued) {
		timer_start(&link->retry, MAX(MSEC(1), (now - link->stalled_since) / 4));
	}
}

static void apply_filter(struct can_link *link)
{
	if (link->up && link->filtered && link->port->ops->filter)
		link->port->ops->filter(link->port, link->nodes, link->node_count);
}

static void close_port(struct port *port)
{
	if (port->fd >= 0)
		port->ops->close(port);
	port->fd = -1;
}

static void open_on_worker(void *context)
{
	struct can_link *link = context;

	close_port(link->port);
	link->opened = link->port->ops->open(link->port);
	if (!link->opened)
		close_port(link->port);
}

static void on_opened(void *context)
{
	struct can_link *link = context;

	if (!link->opened || link->status.fault != LINK_SILENT)
		set_status(link, &link->port->status);
	if (!link->opened) {
		reopen_later(link);
		return;
	}
	link->readable = event_new(loop_base(link->loop), link->port->fd, EV_READ | EV_PERSIST,
				   on_readable, link);
	if (!link->readable || event_add(link->readable, NULL) < 0)
		abort();
	link->counters.reopens += link->was_up;
	link->up = link->was_up = true;
	link->restarts = 0;
	apply_filter(link);
	link->events.changed(link->context, true);
}

static void on_reopen(void *context)
{
	struct can_link *link = context;

	worker_run(link->worker, open_on_worker, on_opened, link);
}

static struct port *port_new(const struct can_link_settings *settings)
{
	const struct port_ops *ops = settings->slcan ? &slcan_ops : &socketcan_ops;
	struct port *port = xcalloc(1, ops->size);

	*port = (struct port){ .ops = ops, .settings = *settings, .fd = -1 };
	port->settings.device = xstrdup(settings->device);
	return port;
}

struct can_link *can_link_new(struct loop *loop, const struct can_link_settings *settings,
			      const struct can_link_events *events, void *context)
{
	struct can_link *link = xcalloc(1, sizeof(*link));
	struct timers *timers = loop_timers(loop);

	link->loop = loop;
	link->events = *events;
	link->context = context;
	link->port = port_new(settings);
	link->listener = (struct port_listener){ on_frame, on_bus_error, on_garbage };
	link->worker = worker_new(loop);
	link->reopen_delay = FIRST_REOPEN_DELAY;
	link->log_limit = (struct ratelimit){ .interval = SECONDS(300), .burst = 12 };
	timer_init(&link->reopen, timers, on_reopen, link);
	timer_init(&link->failure, timers, on_failure, link);
	timer_init(&link->retry, timers, on_retry, link);
	timer_init(&link->silence, timers, on_silence, link);
	timer_init(&link->log_later, timers, log_status, link);
	timer_soon(&link->reopen);
	return link;
}

static void destroy(void *context)
{
	struct can_link *link = context;

	close_port(link->port);
	free((char *)link->port->settings.device);
	free(link->port);
	free(link);
}

void can_link_free(struct can_link *link)
{
	if (!link)
		return;
	timer_stop(&link->reopen);
	timer_stop(&link->failure);
	timer_stop(&link->retry);
	timer_stop(&link->silence);
	timer_stop(&link->log_later);
	if (link->readable)
		event_free(link->readable);
	worker_free(link->worker, destroy, link);
}

void can_link_filter(struct can_link *link, const uint8_t *nodes, size_t count)
{
	bool listed[PORT_MAX_NODES + 1] = { false };

	for (size_t i = 0; i < count; i++)
		listed[nodes[i] & COB_NODE_MASK] = true;
	link->node_count = 0;
	for (uint8_t node = 1; node <= PORT_MAX_NODES; node++)
		if (listed[node])
			link->nodes[link->node_count++] = node;
	link->filtered = true;
	apply_filter(link);
}

static void enqueue(struct can_link *link, const struct can_msg *msg)
{
	if (link->queued == 0) {
		link->stalled_since = timers_now(loop_timers(link->loop));
		timer_start(&link->retry, MSEC(1));
	}
	link->queue[(link->head + link->queued++) % QUEUE_LENGTH] = *msg;
}

void can_link_send(struct can_link *link, const struct can_msg *msg)
{
	if (!link->up || link->queued == QUEUE_LENGTH) {
		link->counters.dropped++;
		return;
	}

	enum port_result result = link->queued ? PORT_FULL : transmit(link, msg);

	if (result == PORT_DONE)
		return;
	enqueue(link, msg);
	if (result == PORT_FAILED)
		fail(link);
}

const struct can_link_counters *can_link_counters(const struct can_link *link)
{
	return &link->counters;
}

const struct can_link_status *can_link_status(const struct can_link *link)
{
	return &link->status;
}
