/* A CAN bus, shared by the Smart Displays on it. */
#include <string.h>

#include "daemon/transports/internal.h"
#include "drivers/smart/can/bus.h"
#include "host/can/link.h"

struct can_bus {
	struct shared_link shared;
	struct can_config settings; /* of the display that opened it */
	char *device;
	struct can_link *link;
	struct smart_bus *driver;
};

static void on_received(void *context, const struct can_msg *msg)
{
	struct can_bus *bus = context;

	smart_bus_receive(bus->driver, msg);
}

static void on_changed(void *context, bool up)
{
	struct can_bus *bus = context;

	smart_bus_set_link_state(bus->driver, up);
}

static void send_frame(void *context, const struct can_msg *msg)
{
	struct can_bus *bus = context;

	can_link_send(bus->link, msg);
}

static struct shared_link *open_link(struct loop *loop, const struct display_config *config)
{
	static const struct can_link_events events = { on_received, on_changed };
	const struct can_config *can = can_settings(config);
	struct can_bus *bus = xcalloc(1, sizeof(*bus));
	struct can_link_settings settings = {
		.device = can->device,
		.slcan = can->slcan,
		.baud = can->baud,
		.bitrate = can->bitrate,
	};

	bus->settings = *can;
	bus->settings.device = bus->device = xstrdup(can->device);
	bus->driver = smart_bus_new(loop_timers(loop), can, send_frame, bus);
	bus->link = can_link_new(loop, &settings, &events, bus);
	return &bus->shared;
}

static void close_link(struct shared_link *shared)
{
	struct can_bus *bus = CONTAINER_OF(shared, struct can_bus, shared);

	can_link_free(bus->link);
	smart_bus_free(bus->driver);
	free(bus->device);
	free(bus);
}

static bool link_suits(const struct shared_link *shared, const struct display_config *config)
{
	const struct can_config *own =
		&CONTAINER_OF(shared, const struct can_bus, shared)->settings;
	const struct can_config *can = can_settings(config);

	return own->slcan == can->slcan && strcmp(own->device, can->device) == 0 &&
	       own->baud == can->baud && own->bitrate == can->bitrate &&
	       own->max_bus_load == can->max_bus_load;
}

static void describe_link(const struct shared_link *shared, json_t *details, json_t *counters)
{
	const struct can_bus *bus = CONTAINER_OF(shared, const struct can_bus, shared);
	const struct can_link_counters *link = can_link_counters(bus->link);
	const struct can_link_status *status = can_link_status(bus->link);

	json_object_set_new(details, "link", json_string(bus->device));
	if (status->fault != LINK_FINE)
		json_object_set_new(details, "link_problem", json_string(status->problem));
	json_object_update_new(counters,
			       json_pack("{sIsIsIsIsI}", "link_sent", (json_int_t)link->sent,
					 "link_received", (json_int_t)link->received,
					 "link_dropped", (json_int_t)link->dropped,
					 "link_bus_errors", (json_int_t)link->bus_errors,
					 "link_reopens", (json_int_t)link->reopens));
}

static struct panel *open_panel(struct loop *loop UNUSED, struct shared_link *shared,
				struct screen *screen)
{
	struct can_bus *bus = CONTAINER_OF(shared, struct can_bus, shared);
	struct panel *panel = smart_panel_new(bus->driver, screen);
	uint8_t nodes[COB_NODE_MASK];

	can_link_filter(bus->link, nodes, smart_bus_nodes(bus->driver, nodes));
	return panel;
}

const struct transport_ops can_ops = {
	.open_panel = open_panel,
	.open_link = open_link,
	.link_suits = link_suits,
	.describe_link = describe_link,
	.close_link = close_link,
};
