/* Tells whether a setting has changed, without keeping the setting. */
#pragma once

#include <jansson.h>

/* A new string: the 64-bit FNV-1a hash of the compact text with sorted keys. It is saved. */
json_t *fingerprint(const json_t *json);
