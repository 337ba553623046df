/*
 * Hands each frame to its display. The displays take turns at what `max_bus_load` allows, and at
 * what an adapter's serial line can carry.
 */
#include "drivers/smart/can/internal.h"

/* Up to this much unused bus time is carried over, so that a late timer costs no throughput. */
#define CREDIT_LIMIT MSEC(10)

struct smart_bus {
	struct timers *timers;
	can_send_fn *send;
	void *context;
	unsigned int bitrate;
	int max_load;
	bool up;
	usec_t free_at; /* when `max_load` allows the next transfer */
	usec_t idle_at; /* see bus_idle_at() */
	struct serial_line line;
	size_t display_count;
	TAILQ_HEAD(, can_display) queue;
	struct timer turn;
	const struct can_display *served; /* whose turn it is */
	struct can_display *by_node[COB_NODE_MASK + 1];
	struct can_display *by_host_node[COB_NODE_MASK + 1];
};

static void leave_queue(struct smart_bus *bus, struct can_display *display)
{
	if (display->queued)
		TAILQ_REMOVE(&bus->queue, display, queue);
	display->queued = false;
}

static usec_t next_turn_at(const struct smart_bus *bus)
{
	return MAX(bus->free_at, serial_line_free_at(&bus->line));
}

static void on_turn(void *context)
{
	struct smart_bus *bus = context;

	while (!TAILQ_EMPTY(&bus->queue) && timers_now(bus->timers) >= next_turn_at(bus)) {
		struct can_display *first = TAILQ_FIRST(&bus->queue);

		leave_queue(bus, first);
		bus->served = first;
		smart_run(&first->smart);
		bus->served = NULL;
	}
	if (!TAILQ_EMPTY(&bus->queue))
		timer_start_at(&bus->turn, next_turn_at(bus));
}

bool bus_take_turn(struct smart *smart)
{
	struct can_display *display = can_display_of(smart);
	struct smart_bus *bus = display->bus;

	if (display == bus->served || (TAILQ_EMPTY(&bus->queue) && smart->now >= next_turn_at(bus)))
		return true;
	if (!display->queued)
		TAILQ_INSERT_TAIL(&bus->queue, display, queue);
	display->queued = true;
	timer_start_at(&bus->turn, next_turn_at(bus));
	return false;
}

struct smart_bus *smart_bus_new(struct timers *timers, const struct can_config *can,
				can_send_fn *send, void *context)
{
	struct smart_bus *bus = xcalloc(1, sizeof(*bus));

	bus->timers = timers;
	bus->send = send;
	bus->context = context;
	bus->bitrate = can->bitrate ? (unsigned int)can->bitrate : DEFAULT_BITRATE;
	bus->max_load = can->max_bus_load;
	serial_line_init(&bus->line, can->slcan ? can->baud : 0);
	TAILQ_INIT(&bus->queue);
	timer_init(&bus->turn, timers, on_turn, bus);
	return bus;
}

void smart_bus_free(struct smart_bus *bus)
{
	if (bus)
		timer_stop(&bus->turn);
	free(bus);
}

void bus_join(struct smart_bus *bus, struct can_display *display)
{
	const struct can_config *can = display->settings;

	bus->display_count++;
	bus->by_node[can->node] = display;
	if (can->host_node)
		bus->by_host_node[can->host_node] = display;
	handshake_restart(display, bus->up ? PHASE_PROBING : PHASE_NO_LINK);
}

void bus_leave(struct smart_bus *bus, struct can_display *display)
{
	leave_queue(bus, display);
	bus->display_count--;
	bus->by_node[display->settings->node] = NULL;
	bus->by_host_node[display->settings->host_node] = NULL;
}

struct timers *bus_timers(const struct smart_bus *bus)
{
	return bus->timers;
}

void smart_bus_set_link_state(struct smart_bus *bus, bool up)
{
	if (up == bus->up)
		return;
	bus->up = up;
	/* It may be another adapter that comes back. */
	serial_line_init(&bus->line, bus->line.baud);
	for (size_t node = 1; node <= COB_NODE_MASK; node++) {
		if (bus->by_node[node])
			handshake_restart(bus->by_node[node], up ? PHASE_PROBING : PHASE_NO_LINK);
	}
}

size_t smart_bus_nodes(const struct smart_bus *bus, uint8_t nodes[COB_NODE_MASK])
{
	size_t count = 0;

	for (size_t node = 1; node <= COB_NODE_MASK; node++) {
		if (bus->by_node[node] || bus->by_host_node[node])
			nodes[count++] = (uint8_t)node;
	}
	return count;
}

static void charge(struct smart_bus *bus, const struct can_msg *msg)
{
	if (bus->max_load >= 100)
		return;

	usec_t cost = can_wire_time(msg->length, bus->bitrate) * 100 / bus->max_load;

	bus->free_at = MAX(bus->free_at, timers_now(bus->timers) - CREDIT_LIMIT) + cost;
}

void bus_send(struct smart_bus *bus, const struct can_msg *msg)
{
	bus->send(bus->context, msg);
	charge(bus, msg);
	serial_line_charge(&bus->line, msg, timers_now(bus->timers));
}

/* Every other display may have a request ahead of ours on the line, and an answer. */
usec_t bus_sdo_timeout(const struct smart_bus *bus)
{
	return SDO_DEFAULT_TIMEOUT + serial_line_time(&bus->line, 2 * (bus->display_count - 1));
}

void bus_send_request(struct can_display *display, const struct can_msg *msg)
{
	struct smart_bus *bus = display->bus;

	bus_send(bus, msg);
	display->request = (struct line_request){ timers_now(bus->timers), bus->line.idle_at };
}

void bus_on_transfer_done(struct can_display *display, enum sdo_outcome outcome)
{
	struct smart_bus *bus = display->bus;

	if (outcome == SDO_DONE && display->sdo.attempt == 0)
		serial_line_on_answer(&bus->line, display->request, timers_now(bus->timers));
	else if (display->smart.ready && display->sdo.timed_out)
		serial_line_on_timeout(&bus->line);
}

void bus_send_unconfirmed(struct smart_bus *bus, const struct can_msg *msg)
{
	bus_send(bus, msg);
	bus->idle_at = MAX(bus->idle_at, timers_now(bus->timers)) +
		       can_wire_time(msg->length, bus->bitrate);
}

usec_t bus_idle_at(const struct smart_bus *bus)
{
	return bus->idle_at;
}

void smart_bus_receive(struct smart_bus *bus, const struct can_msg *msg)
{
	size_t node = msg->id & COB_NODE_MASK;

	if (!bus->up)
		return;
	if (bus->by_node[node]) {
		if (msg->id == COB_SDO_REPLY + node)
			charge(bus, msg);
		can_display_receive(bus->by_node[node], msg);
	} else if (bus->by_host_node[node]) {
		sdo_server_receive(bus->by_host_node[node], msg);
	}
}
