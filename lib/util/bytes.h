/* Numbers of up to four bytes, lowest byte first. */
#pragma once

#include <stddef.h>
#include <stdint.h>

static inline uint32_t le_get(const uint8_t *bytes, size_t size)
{
	uint32_t value = 0;

	while (size-- > 0)
		value = value << 8 | bytes[size];
	return value;
}

static inline void le_put(uint8_t *bytes, size_t size, uint32_t value)
{
	for (size_t i = 0; i < size; i++, value >>= 8)
		bytes[i] = (uint8_t)value;
}
