/* The Smart Displays. All their own settings belong to a transport. */
#pragma once

#include "config/driver.h"

extern const struct driver smart_driver;
