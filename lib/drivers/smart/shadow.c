#include "drivers/smart/shadow.h"

#include <string.h>

#include "util/bytes.h"

void shadow_init(struct shadow *shadow, struct object_address address, size_t size)
{
	*shadow = (struct shadow){ .address = address, .size = (uint8_t)size };
	shadow->bytes = shadow->number;
}

static bool holds(const struct shadow *shadow, const uint8_t *bytes, size_t size)
{
	return shadow->state != SHADOW_UNKNOWN && shadow->size == size &&
	       memcmp(shadow->bytes, bytes, size) == 0;
}

bool shadow_is(const struct shadow *shadow, uint32_t number)
{
	uint8_t bytes[4];

	le_put(bytes, sizeof(bytes), number);
	return holds(shadow, bytes, shadow->size);
}

uint32_t shadow_number(const struct shadow *shadow)
{
	return le_get(shadow->bytes, shadow->size);
}

void shadow_set(struct shadow *shadow, uint32_t number)
{
	le_put(shadow->bytes, shadow->size, number);
	shadow->state = SHADOW_KNOWN;
}

bool shadow_write_bytes(struct smart *smart, struct shadow *shadow, const uint8_t *bytes,
			size_t size, transfer_fn *then)
{
	if (holds(shadow, bytes, size))
		return false;
	shadow->state = SHADOW_UNKNOWN;
	shadow->size = (uint8_t)size;
	memcpy(shadow->bytes, bytes, size);
	return transfer_write_shadow(smart, shadow, then);
}

bool shadow_write(struct smart *smart, struct shadow *shadow, uint32_t number, transfer_fn *then)
{
	uint8_t bytes[4];

	le_put(bytes, sizeof(bytes), number);
	return shadow_write_bytes(smart, shadow, bytes, shadow->size, then);
}

bool shadow_read(struct smart *smart, struct shadow *shadow)
{
	return shadow->state == SHADOW_UNKNOWN && !shadow->unreadable &&
	       transfer_read_shadow(smart, shadow);
}
