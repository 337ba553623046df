/* The SDO server that the display may write its touches to, under the host node's id. */
#include "drivers/smart/can/internal.h"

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
			!display->settings->poll_touches && host_node_is_ours(display);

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

void sdo_server_receive(struct can_display *display, const struct can_msg *msg)
{
	int function = msg->id & ~COB_NODE_MASK;
	uint16_t index = sdo_frame_address(msg).index;

	if (is_sent_by_node(function))
		host_node_on_taken(display);
	else if (function == COB_SDO_REQUEST && msg->length == 8 && !host_node_is_taken(display) &&
		 index >= FIRST_SLOT_INDEX && index <= LAST_DISPLAY_INDEX)
		serve(display, msg);
}
