#include "canopen/sdo.h"

#include "util/mem.h"

static const struct abort_reason {
	uint32_t code;
	bool final;
	const char *text;
} reasons[] = {
	{ 0x05030000, false, "the toggle bit did not alternate" },
	{ 0x05040000, false, "the transfer timed out" },
	{ 0x05040001, false, "unknown command" },
	{ 0x05040005, false, "out of memory" },
	{ 0x06010000, true, "this access is not supported" },
	{ 0x06010001, true, "the object is write-only" },
	{ 0x06010002, true, "the object is read-only" },
	{ 0x06020000, true, "no such object" },
	{ 0x06040041, true, "the object cannot be mapped to a PDO" },
	{ 0x06040042, true, "the mapping is too long for a PDO" },
	{ 0x06040043, true, "incompatible parameter" },
	{ 0x06040047, false, "internal incompatibility" },
	{ 0x06060000, false, "hardware error" },
	{ 0x06070010, true, "wrong length" },
	{ 0x06070012, true, "too long" },
	{ 0x06070013, true, "too short" },
	{ 0x06090011, true, "no such sub-index" },
	{ 0x06090030, true, "value out of range" },
	{ 0x06090031, true, "value too high" },
	{ 0x06090032, true, "value too low" },
	{ 0x06090036, true, "the maximum is below the minimum" },
	{ 0x060A0023, false, "no SDO connection is free" },
	{ 0x08000000, false, "general error" },
	{ 0x08000020, false, "the data cannot be stored" },
	{ 0x08000021, false, "busy with another transfer" },
	{ 0x08000022, false, "not possible in the present state" },
	{ 0x08000023, false, "there is no object dictionary" },
	{ 0x08000024, false, "no data" },
};

static const struct abort_reason *find_reason(uint32_t code)
{
	static const struct abort_reason unknown = { 0, false, "unknown reason" };

	for (size_t i = 0; i < ARRAY_SIZE(reasons); i++) {
		if (reasons[i].code == code)
			return &reasons[i];
	}
	return &unknown;
}

const char *sdo_abort_text(uint32_t code)
{
	return find_reason(code)->text;
}

bool sdo_abort_is_final(uint32_t code)
{
	return find_reason(code)->final;
}

struct can_msg sdo_frame(unsigned int id, unsigned int command, struct sdo_address address,
			 uint32_t data)
{
	struct can_msg msg = { .id = (uint16_t)id, .length = 8, .data = { (uint8_t)command } };

	le_put(&msg.data[1], 2, address.index);
	msg.data[3] = address.sub;
	le_put(&msg.data[4], 4, data);
	return msg;
}

struct sdo_address sdo_frame_address(const struct can_msg *msg)
{
	return (struct sdo_address){ (uint16_t)le_get(&msg->data[1], 2), msg->data[3] };
}

size_t sdo_expedited_size(const struct can_msg *msg)
{
	return msg->data[0] & SDO_SIZED ? 4 - (msg->data[0] >> 2 & 3) : 4;
}
