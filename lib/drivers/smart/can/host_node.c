/* The host node: the id that the display writes its touches to, which is in its 0x1280. */
#include "drivers/smart/can/internal.h"
#include "util/log.h"

/* How long we keep off an id after another device was last heard using it. */
#define TAKEN_FOR SECONDS(600)

bool host_node_is_taken(const struct can_display *display)
{
	return timers_now(display->smart.timers) < display->host_node.taken_until;
}

bool host_node_is_ours(const struct can_display *display)
{
	return !display->host_node.unset && !host_node_is_taken(display);
}

void host_node_on_taken(struct can_display *display)
{
	struct smart *smart = &display->smart;

	if (!host_node_is_taken(display))
		log_warning("%s: another device is using host node %d, so touches are polled; "
			    "give \"host_node\" a free id",
			    smart->config->name, display->settings->host_node);
	display->host_node.taken_until = timers_now(smart->timers) + TAKEN_FOR;
	touch_choose_route(smart->touch);
}

void host_node_forget(struct can_display *display)
{
	struct host_node *host_node = &display->host_node;

	for (size_t i = 0; i < ARRAY_SIZE(host_node->objects); i++) {
		shadow_init(&host_node->objects[i], OBJECT_SDO_CLIENT(i + 1), i < 2 ? 4 : 1);
		host_node->objects[i].refusal_logged = true; /* on_written() says it better */
	}
	/* If another device has the id, the display must not be told to write its touches there. */
	host_node->unset = host_node_is_taken(display);
}

static void on_written(struct smart *smart, const struct transfer_result *result)
{
	struct can_display *display = can_display_of(smart);

	/* If the object cannot be read either, touches may still come to our id. */
	if (result->outcome == TRANSFER_DONE ||
	    display->host_node.objects[result->address.sub - 1].unreadable)
		return;
	display->host_node.unset = true;
	log_warning("%s: the display refused host node %d (%s), so touches are polled",
		    smart->config->name, display->settings->host_node, result->reason);
}

static void note_own_node(struct can_display *display, const struct shadow *request_id)
{
	int node = (int)(shadow_number(request_id) & COB_NODE_MASK);

	if (request_id->state != SHADOW_KNOWN || node == display->settings->host_node)
		return;
	if (node != display->host_node.own)
		log_info("%s: the display's own host node is %d, and is changed to %d",
			 display->smart.config->name, node, display->settings->host_node);
	display->host_node.own = node;
}

/* Firmware may send nothing once this differs from its project, so only a difference is written. */
bool host_node_set(struct smart *smart)
{
	struct can_display *display = can_display_of(smart);
	struct host_node *host_node = &display->host_node;
	uint32_t node = (uint32_t)display->settings->host_node;
	const uint32_t wanted[] = { COB_SDO_REQUEST + node, COB_SDO_REPLY + node, node };

	for (size_t i = 0; i < ARRAY_SIZE(wanted) && node && !host_node->unset; i++) {
		struct shadow *object = &host_node->objects[i];

		if (shadow_read(smart, object))
			return true;
		if (i == 0)
			note_own_node(display, object);
		if (shadow_write(smart, object, wanted[i], on_written))
			return true;
	}
	return false;
}
