/*
 * Finds a value in another program's message, by a path such as ENERGY.Power.0.
 *
 * A step is a key, the index in a list, or * for any element of a list. A path also leads into a
 * string that holds JSON.
 */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#include "util/buffer.h"

enum field_result {
	FIELD_FOUND,
	FIELD_MISSING,
	FIELD_UNMATCHED,
};

/*
 * `match` is NULL, or an object of paths and the values that they must have. One that starts like
 * `path` up to a * is about the same element. `value` gets a new reference if it is found: null
 * where a null, an empty list or a word such as "unavailable" is in the way.
 */
enum field_result field_pick(json_t *message, const char *path, json_t *match, json_t **value);
/* True for null, an empty list, or a word such as "unavailable". */
bool field_is_absent(const json_t *json);
/* A new reference: the JSON that a string holds, or else `json` itself. */
json_t *field_unwrap(json_t *json);
/* Lists the keys at the furthest place that `path` reaches, as paths that could be used. */
void field_list_keys(json_t *message, const char *path, struct buffer *out);
