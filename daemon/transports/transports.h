/* Gives each display's driver its I/O, and keeps the links that outlast a reload. */
#pragma once

#include "host/loop.h"
#include "screen/panel.h"

struct transports;

struct transports *transports_new(struct loop *loop);
/* Free the panels first. Blocks, for a bounded time, until the outputs are off. */
void transports_free(struct transports *transports);

/* Never fails: a device that is absent is waited for. */
struct panel *transports_open_panel(struct transports *transports, struct screen *screen);
/* Closes each link that `config` drops or sets up differently. Free its panels first. */
void transports_sweep(struct transports *transports, const struct config *config);
/* Adds what is known of a display's link, as panel_ops.describe() does of its panel. */
void transports_describe(const struct transports *transports, const struct display_config *config,
			 json_t *details, json_t *counters);
