/* The settings of the panels without CAN. */
#pragma once

struct wiring {
	const char *device;
};
