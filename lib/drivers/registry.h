/* Every driver and action that this program has, for config_parse(). */
#pragma once

#include "config/registry.h"

extern const struct registry builtin_registry;
