#include "json/fingerprint.h"

#include <inttypes.h>

static int hash_piece(const char *text, size_t size, void *context)
{
	uint64_t *hash = context;

	for (size_t i = 0; i < size; i++)
		*hash = (*hash ^ (uint8_t)text[i]) * UINT64_C(0x100000001B3);
	return 0;
}

json_t *fingerprint(const json_t *json)
{
	uint64_t hash = UINT64_C(0xCBF29CE484222325);

	json_dump_callback(json, hash_piece, &hash,
			   JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15) |
				   JSON_SORT_KEYS);
	return json_sprintf("%016" PRIx64, hash);
}
