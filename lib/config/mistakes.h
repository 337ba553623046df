/*
 * Settings that are valid, but are written as another program would take them. Each gets a warning
 * that names what was probably meant. A NULL text or map is passed over.
 */
#pragma once

#include "json/reader.h"
#include "layout/layout.h"

void mistakes_in_topic(const struct reader *reader, const char *key, const char *topic);
void mistakes_in_field(const struct reader *reader, const char *field);
void mistakes_in_map_keys(const struct reader *reader, json_t *map);
void mistakes_in_match(const struct reader *match, const char *path, const char *wanted);
/* These two take the object of a "publish". */
void mistakes_in_payload(const struct reader *message);
void mistakes_in_outgoing_map(const struct reader *message, const struct item *item);
/* `input` is what a "set" gives to `target`, or with no `target` what "backlight" is given. */
void mistakes_in_value(const struct reader *action, const struct item *target, const json_t *input);
