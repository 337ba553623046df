/* Styles in words. */
#pragma once

#include <jansson.h>

/*
 * What gallery_describe_style() says of a style's font, box and range, such as
 * "24 px white in 162x30". A new string, which is empty if nothing is known.
 */
char *style_in_words(const json_t *style);
/* Their names, in a new array. */
json_t *models_with_styles(void);
