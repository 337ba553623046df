#include "daemon/transports/can.h"

#include <string.h>

#include "drivers/smart/can/bus.h"
#include "host/can/link.h"

struct branch {
	struct can_config settings; /* of the display that opened it */
	char *device;
	struct can_link *link;
	struct smart_bus *bus;
	LIST_ENTRY(branch) entry;
};

struct hub {
	struct loop *loop;
	LIST_HEAD(, branch) branches;
};

static void on_received(void *context, const struct can_msg *msg)
{
	struct branch *branch = context;

	smart_bus_receive(branch->bus, msg);
}

static void on_changed(void *context, bool up)
{
	struct branch *branch = context;

	smart_bus_set_up(branch->bus, up);
}

static void send_frame(void *context, const struct can_msg *msg)
{
	struct branch *branch = context;

	can_link_send(branch->link, msg);
}

static struct branch *branch_new(struct hub *hub, const struct can_config *can)
{
	static const struct can_link_events events = { on_received, on_changed };
	struct branch *branch = xcalloc(1, sizeof(*branch));
	struct can_link_settings settings = {
		.device = can->device,
		.slcan = can->slcan,
		.baud = can->baud,
		.bitrate = can->bitrate,
	};

	branch->settings = *can;
	branch->settings.device = branch->device = xstrdup(can->device);
	branch->bus = smart_bus_new(loop_timers(hub->loop), can, send_frame, branch);
	branch->link = can_link_new(hub->loop, &settings, &events, branch);
	LIST_INSERT_HEAD(&hub->branches, branch, entry);
	return branch;
}

static void branch_free(struct branch *branch)
{
	LIST_REMOVE(branch, entry);
	can_link_free(branch->link);
	smart_bus_free(branch->bus);
	free(branch->device);
	free(branch);
}

static bool branch_suits(const struct branch *branch, const struct can_config *can)
{
	const struct can_config *own = &branch->settings;

	return own->slcan == can->slcan && strcmp(own->device, can->device) == 0 &&
	       own->baud == can->baud && own->bitrate == can->bitrate &&
	       own->max_bus_load == can->max_bus_load;
}

static struct branch *find_branch(const struct hub *hub, const struct can_config *can)
{
	struct branch *branch;

	LIST_FOREACH(branch, &hub->branches, entry) {
		if (branch_suits(branch, can))
			break;
	}
	return branch;
}

struct hub *hub_new(struct loop *loop)
{
	struct hub *hub = xcalloc(1, sizeof(*hub));

	hub->loop = loop;
	LIST_INIT(&hub->branches);
	return hub;
}

void hub_free(struct hub *hub)
{
	hub_sweep(hub, &(struct config){ .display_count = 0 });
	free(hub);
}

struct panel *hub_open_panel(struct hub *hub, struct screen *screen)
{
	const struct can_config *can = &screen_config(screen)->can;
	struct branch *branch = find_branch(hub, can);
	uint8_t nodes[COB_NODE_MASK];

	if (!branch)
		branch = branch_new(hub, can);

	struct panel *panel = smart_panel_new(branch->bus, screen);

	can_link_filter(branch->link, nodes, smart_bus_nodes(branch->bus, nodes));
	return panel;
}

static bool is_wanted(const struct branch *branch, const struct config *config)
{
	for (size_t i = 0; i < config->display_count; i++) {
		const struct display_config *display = config->displays[i];

		if (display->model->driver == DRIVER_SMART && branch_suits(branch, &display->can))
			return true;
	}
	return false;
}

void hub_sweep(struct hub *hub, const struct config *config)
{
	struct branch *next;

	for (struct branch *branch = LIST_FIRST(&hub->branches); branch; branch = next) {
		next = LIST_NEXT(branch, entry);
		if (!is_wanted(branch, config))
			branch_free(branch);
	}
}

void hub_describe(const struct hub *hub, const struct can_config *can, json_t *details,
		  json_t *counters)
{
	const struct branch *branch = find_branch(hub, can);
	const struct can_link_counters *link = can_link_counters(branch->link);
	const struct can_link_status *status = can_link_status(branch->link);

	json_object_set_new(details, "link", json_string(branch->device));
	if (status->fault != LINK_FINE)
		json_object_set_new(details, "link_problem", json_string(status->problem));
	json_object_update_new(counters,
			       json_pack("{sIsIsIsIsI}", "link_sent", (json_int_t)link->sent,
					 "link_received", (json_int_t)link->received,
					 "link_dropped", (json_int_t)link->dropped,
					 "link_bus_errors", (json_int_t)link->bus_errors,
					 "link_reopens", (json_int_t)link->reopens));
}
