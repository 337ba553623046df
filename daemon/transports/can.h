/* The CAN links, each shared by the Smart Displays on it. */
#pragma once

#include "host/loop.h"
#include "screen/panel.h"

struct hub;

struct hub *hub_new(struct loop *loop);
/* Free the panels first. */
void hub_free(struct hub *hub);

struct panel *hub_open_panel(struct hub *hub, struct screen *screen);
/* Closes the links that `config` has no use for as they are. Their panels must be gone. */
void hub_sweep(struct hub *hub, const struct config *config);
/* Adds what is known of a display's link, as panel_ops.describe() does of its panel. */
void hub_describe(const struct hub *hub, const struct can_config *can, json_t *details,
		  json_t *counters);
