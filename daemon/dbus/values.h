/* What the interface reports about a display, as JSON whose types map to those on the bus. */
#pragma once

#include "daemon/dbus/object.h"

/* All return a new reference. This one is a boolean, a real or a string; NULL for a clock. */
json_t *bus_value(const struct value *value);
json_t *bus_all_values(const struct screen *screen);
json_t *bus_items(const struct layout *layout);
json_t *bus_alarms(const struct screen *screen);
json_t *bus_expanded_layout(const struct layout *layout);
json_t *bus_statistics(const struct display_object *object);
/* "known", and where they apply "value" and "age". The item must have a reading. */
json_t *bus_reading(const struct screen *screen, const struct item *item);
/* An array of those, each with its "name". */
json_t *bus_all_readings(const struct screen *screen);
