/* A CAN bus: the host's way onto it, the displays on it, and other people's traffic. */
#pragma once

#include "tools/sim/sim.h"

/* `options` is an object of strings, or NULL. The simulator owns the link. */
struct sim_link *sim_link_new(struct sim *sim, const char *device, bool slcan, json_t *options,
			      struct error *error);
void sim_link_free(struct sim_link *link);

const char *sim_link_device(const struct sim_link *link);
void sim_link_set_bitrate(struct sim_link *link, int bitrate);
json_t *sim_link_to_json(const struct sim_link *link);

/* Puts a display's frame on the bus. */
void sim_link_send(struct sim_link *link, const struct sim_panel *sender,
		   const struct can_msg *msg);

bool sim_link_knows_command(const char *verb);
bool sim_link_command(struct sim_link *link, char **words, struct error *error);
