#include "canopen/emcy.h"

#include "util/mem.h"

const char *emcy_text(uint16_t code)
{
	/* The first match wins, so the classes come last. */
	static const struct {
		uint16_t code;
		uint16_t mask;
		const char *text;
	} known[] = {
		{ 0x8110, 0xFFFF, "CAN frames were lost" },
		{ 0x8120, 0xFFFF, "many errors on the bus" },
		{ 0x8130, 0xFFFF, "a heartbeat is missing" },
		{ 0x8140, 0xFFFF, "back from bus-off" },
		{ 0x8150, 0xFFFF, "another device uses its CAN id" },
		{ 0x8200, 0xFF00, "protocol error" },
		{ 0x0000, 0xFF00, "the error is over" },
		{ 0x2000, 0xF000, "current" },
		{ 0x3000, 0xF000, "voltage" },
		{ 0x4000, 0xF000, "temperature" },
		{ 0x5000, 0xF000, "hardware" },
		{ 0x6000, 0xF000, "software" },
		{ 0x8000, 0xF000, "communication" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(known); i++) {
		if ((code & known[i].mask) == known[i].code)
			return known[i].text;
	}
	return "unspecified error";
}
