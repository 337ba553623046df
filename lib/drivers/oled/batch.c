#include "drivers/oled/batch.h"

#include <string.h>

struct header {
	uint32_t kind;
	uint32_t value;
};

static void add(struct batch *batch, enum transfer_kind kind, size_t value)
{
	struct header header = { kind, (uint32_t)value };

	buffer_add(&batch->packed, &header, sizeof(header));
}

void batch_write(struct batch *batch, const uint8_t *bytes, size_t size)
{
	add(batch, TRANSFER_WRITE, size);
	buffer_add(&batch->packed, bytes, size);
}

void batch_lines(struct batch *batch, unsigned int levels)
{
	add(batch, TRANSFER_LINES, levels);
}

void batch_wait(struct batch *batch, usec_t time)
{
	add(batch, TRANSFER_WAIT, (size_t)time);
}

bool batch_is_empty(const struct batch *batch)
{
	return batch->packed.length == 0;
}

bool batch_next(const struct batch *batch, size_t *position, struct bus_transfer *transfer)
{
	struct header header;

	if (*position >= batch->packed.length)
		return false;
	memcpy(&header, batch->packed.data + *position, sizeof(header));
	*position += sizeof(header);
	*transfer = (struct bus_transfer){
		.kind = header.kind,
		.bytes = (const uint8_t *)batch->packed.data + *position,
		.value = header.value,
	};
	if (header.kind == TRANSFER_WRITE)
		*position += header.value;
	return true;
}

void batch_release(struct batch *batch)
{
	buffer_release(&batch->packed);
}
