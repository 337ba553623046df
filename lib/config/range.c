#include "config/range.h"

#include <math.h>
#include <stdint.h>

#include "util/words.h"

void range_read(const struct reader *reader, int *low, int *high)
{
	json_t *range = reader_get(reader, "range");
	double ends[2] = { 0, 0 };
	bool valid = json_array_size(range) == 2;

	if (!range)
		return;
	for (size_t i = 0; valid && i < 2; i++)
		valid = word_to_number(json_array_get(range, i), &ends[i]) == NUMBER_OK &&
			ends[i] == floor(ends[i]) && ends[i] >= 0 && ends[i] <= UINT16_MAX;
	if (!valid || ends[0] >= ends[1]) {
		reader_fail(reader, "range", "must be [low, high], whole numbers from 0 to 65535");
		return;
	}
	*low = (int)ends[0];
	*high = (int)ends[1];
}
