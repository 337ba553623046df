/* Emergency error codes (CiA 301) in words. */
#pragma once

#include <stdint.h>

const char *emcy_text(uint16_t code);
