/* What the kernel knows of a CAN controller, whether its interface is up or down. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct controller {
	bool bus_off;
	int bitrate; /* 0 if the kernel was never told one */
	uint32_t restart_ms;
};

/* Needs no rights. What cannot be read is left 0. */
struct controller controller_read(int interface_index);
