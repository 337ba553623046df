/* The SDO server that current firmware writes its touches to, under the host node's id. */
#include "drivers/smart/can/internal.h"
#include "util/log.h"

/* How long we keep off an id after another device was last heard using it. */
#define HOST_NODE_TAKEN_FOR SECONDS(600)

static bool host_node_is_taken(const struct can_display *display)
{
	return timers_now(display->smart.timers) < display->host_node_taken_until;
}

enum touch_route sdo_server_touch_route(const struct smart *smart)
{
	const struct can_display *display = can_display_of(smart);

	if (display->settings->poll_touches)
		return ROUTE_POLLED;
	if (is_2020_firmware(display))
		return ROUTE_BY_PDO;
	return display->host_node_unset || host_node_is_taken(display) ? ROUTE_POLLED
								       : ROUTE_PUSHED;
}

static void answer(struct can_display *display, const struct can_msg *request, unsigned int command,
		   uint32_t data)
{
	struct can_msg reply = sdo_frame(COB_SDO_REPLY + (unsigned int)display->settings->host_node,
					 command, sdo_frame_address(request), data);

	bus_send(display->bus, &reply);
}

static void serve(struct can_display *display, const struct can_msg *msg)
{
	struct smart *smart = &display->smart;
	struct sdo_address address = sdo_frame_address(msg);
	unsigned int command = msg->data[0] & SDO_COMMAND_MASK;
	unsigned int number = address.index - FIRST_SLOT_INDEX;
	bool is_touch = number < MAX_SLOTS && address.sub == SUB_TOUCH && smart->ready &&
			touch_route(smart->touch) == ROUTE_PUSHED;

	if (command == SDO_DOWNLOAD && msg->data[0] & SDO_EXPEDITED) {
		size_t size = MIN(sdo_expedited_size(msg), 2);

		answer(display, msg, SDO_DOWNLOAD_REPLY, 0);
		if (is_touch)
			touch_on_pushed(smart->touch, &smart->slots[number],
					(uint16_t)le_get(&msg->data[4], size));
	} else if (command == SDO_DOWNLOAD || command == SDO_UPLOAD) {
		answer(display, msg, SDO_ABORT, SDO_ABORT_UNSUPPORTED);
	} else if (command == SDO_ABORT && is_touch) {
		touch_on_push_aborted(smart->touch, &smart->slots[number]);
	}
}

/* Only a device that has the node id sends these. */
static bool is_sent_by_node(int function)
{
	return function == COB_HEARTBEAT || function == COB_SDO_REPLY || function == COB_EMCY;
}

static void on_host_node_taken(struct can_display *display)
{
	struct smart *smart = &display->smart;

	if (!host_node_is_taken(display))
		log_warning("%s: another device is using host node %d, so touches are polled; "
			    "give \"host_node\" a free id",
			    smart->config->name, display->settings->host_node);
	display->host_node_taken_until = timers_now(smart->timers) + HOST_NODE_TAKEN_FOR;
	touch_choose_route(smart->touch);
}

void sdo_server_receive(struct can_display *display, const struct can_msg *msg)
{
	int function = msg->id & ~COB_NODE_MASK;
	uint16_t index = sdo_frame_address(msg).index;

	if (is_sent_by_node(function))
		on_host_node_taken(display);
	else if (function == COB_SDO_REQUEST && msg->length == 8 && !host_node_is_taken(display) &&
		 index >= FIRST_SLOT_INDEX && index <= LAST_DISPLAY_INDEX)
		serve(display, msg);
}
