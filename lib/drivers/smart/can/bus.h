/* Smart Displays on CANopen, and the bus that several of them can share. */
#pragma once

#include "canopen/msg.h"
#include "drivers/smart/can/settings.h"
#include "screen/panel.h"

struct smart_bus;

/* Takes the bit rate, the baud rate and the load limit from `can`. The bus starts down. */
struct smart_bus *smart_bus_new(struct timers *timers, const struct can_config *can,
				can_send_fn *send, void *context);
/* Free its panels first. */
void smart_bus_free(struct smart_bus *bus);
void smart_bus_set_link_state(struct smart_bus *bus, bool up);
void smart_bus_receive(struct smart_bus *bus, const struct can_msg *msg);
/* Lists the node ids that the panels listen to, and returns how many there are. */
size_t smart_bus_nodes(const struct smart_bus *bus, uint8_t nodes[COB_NODE_MASK]);

struct panel *smart_panel_new(struct smart_bus *bus, struct screen *screen);
