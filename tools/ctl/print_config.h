/* Prints a configuration for a person to read and edit. */
#pragma once

#include <jansson.h>

/* Indented JSON, in which an item, a style or a link takes one line. */
void print_config(json_t *config);
