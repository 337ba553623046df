/* What goes into a slot's sub-index 9. Both return the number of bytes. */
#pragma once

#include <time.h>

#include "drivers/smart/objects.h"

enum text_encoding {
	TEXT_UTF16LE,
	TEXT_UTF16BE,
	TEXT_UTF8,
	TEXT_LATIN1,
};

/* Cuts at a whole character, and puts '?' for one that the encoding cannot carry. */
size_t smart_encode_text(const char *text, enum text_encoding encoding, uint8_t out[TEXT_BYTES]);
size_t smart_encode_time(const struct tm *time, uint8_t out[TEXT_BYTES]);
