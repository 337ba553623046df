/* The "can" transport of the Smart Displays. */
#pragma once

#include "canopen/msg.h"
#include "config/driver.h"
#include "drivers/smart/encode.h"

struct can_config {
	const char *device; /* an interface's name, or the path of an slcan adapter */
	bool slcan;
	int baud;	  /* of an slcan adapter's serial line */
	int bitrate;	  /* 0 if no display on this link names one */
	int max_bus_load; /* per cent, for the whole link */
	int node;
	int host_node;
	bool poll_touches;
	bool pdo_values;
	enum text_encoding text_encoding;
	int start_screen_ms;
};

extern const struct transport can_transport;

/* NULL if the display is reached in another way. */
static inline struct can_config *can_settings(const struct display_config *config)
{
	return config->transport == &can_transport ? config->transport_settings : NULL;
}
