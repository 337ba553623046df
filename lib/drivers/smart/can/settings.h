/* Reads the "can" settings of the Smart Displays. */
#pragma once

#include "config/config.h"
#include "json/reader.h"

void can_config_read(const struct reader *display, struct can_config *can);
/* Checks the displays that share a link against each other, and fills in what depends on that. */
void can_config_settle(const struct reader *displays, struct config *config);
