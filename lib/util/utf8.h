/* UTF-8, one character at a time. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define UTF8_INVALID UINT32_MAX
#define UTF8_MAX_BYTES 4

/*
 * Decodes the character at *text, which must not be the terminator, and steps past it.
 * Steps one byte and returns UTF8_INVALID where there is no well-formed character.
 */
uint32_t utf8_next(const char **text);

/* Returns the number of bytes written. Adds no terminator. */
size_t utf8_encode(uint32_t character, char out[UTF8_MAX_BYTES]);

size_t utf8_length(const char *text);
bool utf8_is_valid(const char *text);

/* False for control characters, and for the non-characters that D-Bus and MQTT refuse. */
bool utf8_is_printable(uint32_t character);

/* Copies whole characters while they fit, with '?' for each that is not printable. */
void utf8_copy_printable(char *out, size_t size, const char *text);
