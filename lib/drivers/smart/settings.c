#include "drivers/smart/settings.h"

#include "drivers/smart/can/settings.h"

const struct driver smart_driver = {
	.transports = { &can_transport },
	.read_display = transport_read,
};
