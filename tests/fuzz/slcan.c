/* The bytes from a serial CAN adapter. */
#include "canopen/slcan.h"

#include "tests/fuzz/fuzz.h"

static void require_round_trip(struct slcan_reader reader, const struct can_msg *msg)
{
	char line[SLCAN_MAX_ENCODED];
	size_t length = slcan_encode(msg, line);
	struct can_msg again = { 0 };

	for (size_t i = 0; i < length; i++)
		REQUIRE(slcan_read(&reader, line[i], &again) ==
			(i + 1 < length ? SLCAN_UNFINISHED : SLCAN_FRAME));
	REQUIRE(again.id == msg->id && again.length == msg->length);
	REQUIRE(memcmp(again.data, msg->data, msg->length) == 0);
}

void fuzz_one(struct input input)
{
	struct slcan_reader reader = { 0 };
	struct can_msg msg = { 0 };

	while (input.size > 0) {
		if (slcan_read(&reader, (char)take_byte(&input), &msg) != SLCAN_FRAME)
			continue;
		REQUIRE(msg.id <= 0x7FF && msg.length <= sizeof(msg.data));
		require_round_trip(reader, &msg);
	}
	/* Whatever came before, one CR puts the reader back in step. */
	slcan_read(&reader, '\r', &msg);
	require_round_trip(reader, &(struct can_msg){ 0x5FB, 3, { 0x60, 0x00, 0xFF } });
}
