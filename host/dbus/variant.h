/* Between D-Bus messages and JSON. Failures are negative errno values, as in sd-bus. */
#pragma once

#include <jansson.h>
#include <systemd/sd-bus.h>

#include "util/mem.h"

#define AUTO_MESSAGE CLEANUP(sd_bus_message_unrefp) sd_bus_message

/*
 * Reads the next boolean, number or string, in a variant or not, as a new reference. A number
 * that is not finite becomes null. Returns 0 at a container's end, and -ENXIO for another type.
 */
int variant_read_scalar(sd_bus_message *message, json_t **out);
/* Likewise, and also arrays, and dictionaries with string keys. */
int variant_read(sd_bus_message *message, json_t **out);

/* Appends a boolean, integer, real or string as a variant of `b`, `x`, `d` or `s`. */
int variant_append(sd_bus_message *message, json_t *value);
/* Appends an object of those as `a{sv}`. */
int variant_append_all(sd_bus_message *message, json_t *object);
