/* The display's SDO server, with the habits of the CanFestival stack. */
#include "tools/sim/display/internal.h"

#include <string.h>

#include "util/mem.h"

#define SEGMENT_BYTES 7

/* Parts of the first byte. */
enum {
	SIZE_GIVEN = 0x01,
	LAST_SEGMENT = 0x01,
	EXPEDITED = 0x02,
	TOGGLE = 0x10,
	REPLY_WRITE_SEGMENT = 0x20,
	REPLY_READ = 0x40,
	REPLY_WRITE = 0x60,
	REPLY_ABORT = 0x80,
};

static bool is_segment(const struct can_msg *request)
{
	enum request kind = request->data[0] >> 5;

	return kind == REQUEST_WRITE_SEGMENT || kind == REQUEST_READ_SEGMENT;
}

static uint32_t too_long(struct sim_display *display)
{
	display_violation(display, "write of over 100 bytes");
	return ABORT_GENERAL;
}

static uint32_t begin_write(struct sim_display *display, const uint8_t *request, uint8_t *reply)
{
	struct server_transfer *transfer = &display->transfer;

	reply[0] = REPLY_WRITE;
	if (!(request[0] & EXPEDITED)) {
		transfer->open = true;
		transfer->expected = REQUEST_WRITE_SEGMENT;
		if (request[0] & SIZE_GIVEN && le_get(&request[4], 4) > SIM_TEXT_BYTES)
			return too_long(display);
		return 0;
	}
	if (!(request[0] & SIZE_GIVEN)) {
		display_violation(display, "expedited write without a size");
		return ABORT_LENGTH;
	}
	transfer->size = 4 - (request[0] >> 2 & 3);
	memcpy(transfer->bytes, &request[4], transfer->size);
	return dictionary_write(display, transfer);
}

static uint32_t write_segment(struct sim_display *display, const uint8_t *request, uint8_t *reply)
{
	struct server_transfer *transfer = &display->transfer;
	size_t size = SEGMENT_BYTES - (request[0] >> 1 & 7);

	if (transfer->size + size > SIM_TEXT_BYTES)
		return too_long(display);
	memcpy(&transfer->bytes[transfer->size], &request[1], size);
	transfer->size += size;
	reply[0] = (uint8_t)(REPLY_WRITE_SEGMENT | (request[0] & TOGGLE));
	transfer->open = !(request[0] & LAST_SEGMENT);
	return transfer->open ? 0 : dictionary_write(display, transfer);
}

static uint32_t begin_read(struct sim_display *display, uint8_t *reply)
{
	struct server_transfer *transfer = &display->transfer;
	uint32_t code = dictionary_read(display, transfer);

	if (code)
		return code;
	if (transfer->size <= 4) {
		reply[0] =
			(uint8_t)(REPLY_READ | (4 - transfer->size) << 2 | EXPEDITED | SIZE_GIVEN);
		memcpy(&reply[4], transfer->bytes, transfer->size);
		return 0;
	}
	transfer->open = true;
	transfer->expected = REQUEST_READ_SEGMENT;
	reply[0] = REPLY_READ | SIZE_GIVEN;
	le_put(&reply[4], 4, (uint32_t)transfer->size);
	return 0;
}

static void read_segment(struct server_transfer *transfer, const uint8_t *request, uint8_t *reply)
{
	size_t size = MIN(transfer->size - transfer->done, SEGMENT_BYTES);

	memcpy(&reply[1], &transfer->bytes[transfer->done], size);
	transfer->done += size;
	transfer->open = transfer->done < transfer->size;
	reply[0] = (uint8_t)((request[0] & TOGGLE) | (SEGMENT_BYTES - size) << 1 |
			     (transfer->open ? 0 : LAST_SEGMENT));
}

static uint32_t serve_segment(struct sim_display *display, const uint8_t *request, uint8_t *reply)
{
	struct server_transfer *transfer = &display->transfer;

	if (!transfer->open || transfer->expected != request[0] >> 5)
		return ABORT_LOCAL_CONTROL;
	if (transfer->toggle != !!(request[0] & TOGGLE))
		return ABORT_TOGGLE;
	transfer->toggle = !transfer->toggle;
	if (transfer->expected == REQUEST_WRITE_SEGMENT)
		return write_segment(display, request, reply);
	read_segment(transfer, request, reply);
	return 0;
}

static uint32_t serve(struct sim_display *display, const struct can_msg *request, uint8_t *reply)
{
	const uint8_t *data = request->data;
	enum request kind = data[0] >> 5;

	if (request->length < 8) {
		display_violation(display, "SDO frame of under 8 bytes");
		return ABORT_GENERAL;
	}
	if (is_segment(request))
		return serve_segment(display, data, reply);
	if (kind != REQUEST_WRITE && kind != REQUEST_READ)
		return ABORT_COMMAND;
	if (display->transfer.open)
		return ABORT_LOCAL_CONTROL;
	display->transfer =
		(struct server_transfer){ .index = (uint16_t)le_get(&data[1], 2), .sub = data[3] };
	memcpy(&reply[1], &data[1], 3);
	return kind == REQUEST_WRITE ? begin_write(display, data, reply)
				     : begin_read(display, reply);
}

static struct can_msg empty_reply(const struct sim_display *display)
{
	return (struct can_msg){ .id = (uint16_t)(COB_SDO_REPLY + display->options.node),
				 .length = 8 };
}

void server_refuse(struct sim_display *display, const struct can_msg *request, uint32_t code,
		   struct can_msg *reply)
{
	*reply = empty_reply(display);
	reply->data[0] = REPLY_ABORT;
	if (is_segment(request)) {
		le_put(&reply->data[1], 2, display->transfer.index);
		reply->data[3] = display->transfer.sub;
	} else {
		memcpy(&reply->data[1], &request->data[1], 3);
	}
	le_put(&reply->data[4], 4, code);
	display->transfer.open = false;
	display->counters.aborts++;
}

size_t server_answer(struct sim_display *display, const struct can_msg *request,
		     struct can_msg replies[MAX_REPLIES])
{
	if (request->length == 8 && request->data[0] >> 5 == REQUEST_ABORT) {
		display->transfer.open = false;
		return 0;
	}
	replies[0] = empty_reply(display);

	uint32_t code = serve(display, request, replies[0].data);
	/* The stack acknowledges the last segment before it tries to store the value. */
	bool acknowledged = (replies[0].data[0] & ~TOGGLE) == REPLY_WRITE_SEGMENT;

	if (!code)
		return 1;
	server_refuse(display, request, code, &replies[acknowledged]);
	return 1 + (size_t)acknowledged;
}
