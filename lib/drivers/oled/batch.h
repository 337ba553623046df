/* A run of bus transfers, prepared on the event loop and carried out off it. Start with zeros. */
#pragma once

#include <stdint.h>

#include "util/buffer.h"
#include "util/timer.h"

enum transfer_kind {
	TRANSFER_WRITE, /* bytes, on I2C or SPI */
	TRANSFER_LINES, /* levels for the GPIO lines: bit n is that of `wiring.pins[n]` */
	TRANSFER_WAIT,
};

struct bus_transfer {
	enum transfer_kind kind;
	const uint8_t *bytes;
	size_t value; /* the number of bytes, the levels, or microseconds */
};

struct batch {
	struct buffer packed;
};

void batch_write(struct batch *batch, const uint8_t *bytes, size_t size);
void batch_lines(struct batch *batch, unsigned int levels);
void batch_wait(struct batch *batch, usec_t time);

bool batch_is_empty(const struct batch *batch);
/* Steps through the transfers. Start with `*position` at 0. False past the last. */
bool batch_next(const struct batch *batch, size_t *position, struct bus_transfer *transfer);
void batch_release(struct batch *batch);
