#include "tools/sim/frame.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "layout/types.h"

struct meaning {
	uint32_t code;
	const char *words;
};

#define OBJECT(index, sub) ((uint32_t)(index) << 8 | (sub))
#define LOOK_UP(table, code) look_up(table, ARRAY_SIZE(table), code)

static const struct meaning objects[] = {
	{ OBJECT(0x1000, 0), "device type" },
	{ OBJECT(0x1008, 0), "device name" },
	{ OBJECT(0x1009, 0), "hardware version" },
	{ OBJECT(0x100A, 0), "software version" },
	{ OBJECT(0x1017, 0), "heartbeat time" },
	{ OBJECT(0x1280, 1), "touch request id" },
	{ OBJECT(0x1280, 2), "touch reply id" },
	{ OBJECT(0x1280, 3), "host node" },
	{ OBJECT(0x2100, 0), "background" },
	{ OBJECT(0x2101, 0), "backlight" },
	{ OBJECT(0x2102, 1), "buzzer repeats" },
	{ OBJECT(0x2102, 2), "buzzer on time" },
	{ OBJECT(0x2102, 3), "buzzer off time" },
	{ OBJECT(0x2102, 4), "buzzer trigger" },
	{ OBJECT(0x2103, 1), "count of stored pages" },
	{ OBJECT(0x2103, 2), "stored page" },
	{ OBJECT(0x2104, 1), "mode" },
	{ OBJECT(0x5000, 1), "features" },
};

static const struct meaning slot_parts[] = {
	{ 1, "type" },	{ 3, "x" },	{ 4, "y" },    { 5, "style" },
	{ 7, "value" }, { 8, "touch" }, { 9, "text" },
};

static const struct meaning aborts[] = {
	{ 0x05030000, "toggle bit out of step" },
	{ 0x05040000, "timed out" },
	{ 0x05040001, "unknown command" },
	{ 0x06010002, "read only" },
	{ 0x06020000, "no such object" },
	{ 0x06070010, "wrong length" },
	{ 0x06090011, "no such sub-index" },
	{ 0x08000000, "general error" },
	{ 0x08000021, "out of turn" },
};

static const struct meaning nmt_commands[] = {
	{ 0x01, "start" },
	{ 0x02, "stop" },
	{ 0x80, "configure" },
	{ 0x81, "reset" },
	{ 0x82, "reset the communication of" },
};

static const struct meaning heartbeats[] = {
	{ NMT_BOOT_UP, "boot-up" },
	{ NMT_STOPPED, "heartbeat: stopped" },
	{ NMT_OPERATIONAL, "heartbeat: operational" },
	{ NMT_PRE_OPERATIONAL, "heartbeat: pre-operational" },
};

void frame_format(const struct can_msg *msg, char out[FRAME_TEXT_SIZE])
{
	static const char digits[] = "0123456789ABCDEF";

	out += snprintf(out, FRAME_TEXT_SIZE, "%03X#", msg->id & 0x7FF);
	for (size_t i = 0; i < msg->length; i++) {
		*out++ = digits[msg->data[i] >> 4];
		*out++ = digits[msg->data[i] & 0xF];
	}
	*out = '\0';
}

bool frame_parse(const char *text, struct can_msg *out)
{
	static const char digits[] = "0123456789ABCDEFabcdef";

	if (strspn(text, digits) != 3 || text[3] != '#' || text[0] > '7')
		return false;

	const char *data = text + 4;
	size_t count = strspn(data, digits);

	if (data[count] != '\0' || count % 2 != 0 || count > 2 * sizeof(out->data))
		return false;
	*out = (struct can_msg){ .id = (uint16_t)strtoul(text, NULL, 16) };
	for (; *data; data += 2)
		out->data[out->length++] =
			(uint8_t)strtoul((char[]){ data[0], data[1], 0 }, NULL, 16);
	return true;
}

static const char *look_up(const struct meaning *table, size_t count, uint32_t code)
{
	for (size_t i = 0; i < count; i++) {
		if (table[i].code == code)
			return table[i].words;
	}
	return NULL;
}

static int slot_of(const uint8_t *data)
{
	uint32_t index = le_get(&data[1], 2);

	return index >= 0x2000 && index < 0x2040 ? (int)index - 0x2000 : -1;
}

static void add_object(const char *verb, const uint8_t *data, struct buffer *out)
{
	uint32_t index = le_get(&data[1], 2);
	const char *part = LOOK_UP(slot_parts, data[3]);
	const char *name = LOOK_UP(objects, OBJECT(index, data[3]));

	if (slot_of(data) >= 0 && part)
		buffer_printf(out, "%s slot %d %s", verb, slot_of(data), part);
	else if (name)
		buffer_printf(out, "%s %s", verb, name);
	else
		buffer_printf(out, "%s 0x%04X:%u", verb, index, data[3]);
}

static void add_value(const uint8_t *data, struct buffer *out)
{
	uint32_t value = le_get(&data[4], 4 - (data[0] >> 2 & 3));
	int part = slot_of(data) >= 0 ? data[3] : 0;

	if (!(data[0] & 0x02))
		buffer_printf(out, ", %u bytes", value);
	else if (part == 1 && item_type_by_widget((int)value))
		buffer_printf(out, " = %s", item_type_by_widget((int)value)->name);
	else if (part == 3 || part == 4)
		buffer_printf(out, " = %d", (int16_t)value);
	else if (le_get(&data[1], 2) == 0x2104 && value <= 1)
		buffer_add_text(out, value ? " = display" : " = configure");
	else
		buffer_printf(out, part == 9 ? " = 0x%X" : " = %u", value);
}

static void add_segment(const uint8_t *data, struct buffer *out)
{
	buffer_add_text(out, data[0] & 1 ? "last segment \"" : "segment \"");
	for (int i = 1; i < 8 - (data[0] >> 1 & 7); i++) {
		if (data[i] != 0)
			buffer_printf(out, "%c", isprint(data[i]) ? data[i] : '.');
	}
	buffer_add_text(out, "\"");
}

static void describe_abort(const uint8_t *data, struct buffer *out)
{
	uint32_t code = le_get(&data[4], 4);
	const char *reason = LOOK_UP(aborts, code);

	add_object("abort", data, out);
	buffer_printf(out, ": %s (0x%08X)", reason ? reason : "failed", code);
}

static void describe_request(const uint8_t *data, bool from_display, struct buffer *out)
{
	switch (data[0] >> 5) {
	case 0:
		add_segment(data, out);
		break;
	case 1:
		add_object(from_display ? "report" : "write", data, out);
		add_value(data, out);
		break;
	case 2:
		add_object("read", data, out);
		break;
	case 3:
		buffer_add_text(out, "next segment");
		break;
	default:
		buffer_add_text(out, "unknown SDO request");
	}
}

static void describe_reply(const uint8_t *data, struct buffer *out)
{
	if (data[0] >> 5 == 0) {
		add_segment(data, out);
	} else if (data[0] >> 5 == 2) {
		add_object("answer", data, out);
		add_value(data, out);
	} else {
		buffer_add_text(out, "acknowledged");
	}
}

static void describe_pdo(const struct can_msg *msg, int function, struct buffer *out)
{
	int slot = (function - COB_TPDO) / COB_PDO_STEP * 4;

	buffer_printf(out, "PDO: %s from slot %d =", function % COB_PDO_STEP ? "touches" : "values",
		      slot);
	for (size_t i = 0; i + 1 < msg->length; i += 2)
		buffer_printf(out, " %u", le_get(&msg->data[i], 2));
}

void frame_describe(const struct can_msg *msg, bool from_display, struct buffer *out)
{
	const uint8_t *data = msg->data;
	int function = msg->id & ~COB_NODE_MASK;
	bool sdo = (function == COB_SDO_REQUEST || function == COB_SDO_REPLY) && msg->length == 8;

	if (sdo && data[0] >> 5 == 4)
		describe_abort(data, out);
	else if (sdo && function == COB_SDO_REQUEST)
		describe_request(data, from_display, out);
	else if (sdo)
		describe_reply(data, out);
	else if (msg->id == COB_NMT && msg->length == 2 && LOOK_UP(nmt_commands, data[0]))
		buffer_printf(out, "NMT: %s node %u", LOOK_UP(nmt_commands, data[0]), data[1]);
	else if (function == COB_HEARTBEAT && msg->length == 1 && LOOK_UP(heartbeats, data[0]))
		buffer_add_text(out, LOOK_UP(heartbeats, data[0]));
	else if (function >= COB_TPDO && function <= COB_RPDO + 2 * COB_PDO_STEP)
		describe_pdo(msg, function, out);
	else
		buffer_add_text(out, function == COB_EMCY ? "emergency or sync" : "other traffic");
}
