/* Our copy of what one of the display's objects holds, so that only a difference is written. */
#pragma once

#include "drivers/smart/transfer.h"

enum shadow_state {
	SHADOW_UNKNOWN,
	SHADOW_KNOWN,
	SHADOW_REFUSED, /* the display will not take the value in `bytes` */
};

struct shadow {
	struct object_address address;
	enum shadow_state state;
	uint8_t *bytes; /* `number`, unless the object is longer */
	uint8_t size;
	uint8_t number[4];
	uint8_t mismatches; /* read-backs in a row that found something else */
	bool unreadable;    /* so it is written without being read first */
	bool suspect;	    /* so it is read back ahead of its turn */
	bool refusal_logged;
};

void shadow_init(struct shadow *shadow, struct object_address address, size_t size);
/* True if there is no use in writing `number`: the display has it, or has refused it. */
bool shadow_is(const struct shadow *shadow, uint32_t number);
/* What was last read or written. */
uint32_t shadow_number(const struct shadow *shadow);
/* Notes that the display has `number`. */
void shadow_set(struct shadow *shadow, uint32_t number);

/* These start a transfer, and return true, only if one is needed. `then` may be NULL. */
bool shadow_write(struct smart *smart, struct shadow *shadow, uint32_t number, transfer_fn *then);
bool shadow_write_bytes(struct smart *smart, struct shadow *shadow, const uint8_t *bytes,
			size_t size, transfer_fn *then);
bool shadow_read(struct smart *smart, struct shadow *shadow);
