/* The arguments that scan and doctor share. */
#pragma once

#include "host/can/link.h"
#include "tools/ctl/command.h"

#define MAX_NODE 127

struct plan {
	struct can_link_settings link;
	bool bitrate_given;
	bool any_bitrate;
	int node; /* the only one to ask, or 0 for all */
	int seconds;
	const char *record; /* a file, or NULL */
};

/* clang-format off */
#define PLAN_OPTIONS \
	{ "bitrate", "BITS", "The bus's bit rate (250000), or auto to try each on an adapter" }, \
	{ "baud", "BAUD", "The speed of an adapter's serial line (115200)" }, \
	{ "node", "ID", "Ask only this node" }, \
	{ "seconds", "N", "Listen this long (3)" }, \
	{ "record", "FILE", "Save the frames, in the format of candump -l" }
/* clang-format on */

#define PLAN_DETAILS                                                                            \
	"LINK is a SocketCAN interface (can0 by default) or the path of an slcan adapter.\n"    \
	"This needs no daemon. It only reads from devices, and leaves an interface as it is.\n" \
	"A wrong bit rate disturbs a bus, so use --bitrate auto only with the display alone.\n"

/* Complains and returns false about bad usage. */
bool plan_read(const struct invocation *call, struct plan *plan);
