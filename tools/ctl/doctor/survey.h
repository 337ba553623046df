/* Finds out who is on a CAN link, by listening and by reading their dictionaries. */
#pragma once

#include <jansson.h>

#include "canopen/sdo_client.h"
#include "tools/ctl/doctor/plan.h"

#define UNKNOWN (-1)

struct found_device {
	int node;
	/* What was overheard. */
	unsigned int heartbeats;
	unsigned int boot_ups;
	int state;     /* enum nmt_state, or UNKNOWN */
	int emergency; /* the code of the last one, unless that was withdrawn; else 0 */
	bool has_other_client;
	/* What came of asking. */
	unsigned int calls;
	unsigned int answers;
	bool has_dictionary; /* unlike a host, which takes touches and refuses all else */
	unsigned int timeouts;
	char name[SDO_MAX_DATA + 1]; /* these three are printable, and may be empty */
	char hardware[SDO_MAX_DATA + 1];
	char firmware[SDO_MAX_DATA + 1];
	bool is_display;
	/* Of a display. The numbers may be UNKNOWN. */
	bool is_2020;
	int slots;
	int heartbeat_ms;
	int host_node; /* from 0x1280: where it would write touches, which does not say that it does
			*/
};

struct survey {
	struct can_link_status status; /* what took the link down, or else how it was left */
	struct can_link_counters counters;
	bool link_worked; /* it came up, and nothing took it down */
	usec_t listened;
	struct found_device devices[MAX_NODE + 1]; /* by node */
};

/* Ctrl-C cuts the listening short. A link that does not work is a result, not an error. */
struct survey *survey_run(const struct plan *plan, struct error *error);

/* False for an id that is free, or that only a host answers to. */
bool device_has_own_id(const struct found_device *device);
/* Those with their own id, in order: start with NULL. */
const struct found_device *survey_next(const struct survey *survey,
				       const struct found_device *device);
int survey_display_count(const struct survey *survey);
/* True for an id that a host could take: a valid one that no device has. */
bool survey_node_is_free(const struct survey *survey, int node);
/* The first id above `after` that no device has, or 0. */
int survey_free_node(const struct survey *survey, int after);
/* {"link", "bitrate", "frames", "devices"} */
json_t *survey_to_json(const struct survey *survey, const struct plan *plan);

#define FOR_EACH_DEVICE(device, survey)                                                 \
	for (const struct found_device *(device) = survey_next(survey, NULL); (device); \
	     (device) = survey_next(survey, device))
