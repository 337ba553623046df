#include "drivers/smart/touch/recent.h"

#include <stdlib.h>

void recent_add(struct recent *recent, struct recent_number number)
{
	recent->numbers[recent->oldest] = number;
	recent->oldest = (recent->oldest + 1) % MAX_RECENT;
	recent->last_expires = number.expires;
}

usec_t recent_find(const struct recent *recent, int slot, uint16_t raw, int tolerance, usec_t now)
{
	for (size_t i = 0; i < MAX_RECENT && now < recent->last_expires; i++) {
		const struct recent_number *number =
			&recent->numbers[(recent->oldest + i) % MAX_RECENT];

		if (number->slot == slot && abs(number->raw - raw) <= tolerance &&
		    now < number->expires)
			return number->expires;
	}
	return 0;
}

void recent_forget(struct recent *recent, int slot, usec_t time)
{
	for (size_t i = 0; i < MAX_RECENT; i++) {
		if (recent->numbers[i].slot == slot && recent->numbers[i].expires <= time)
			recent->numbers[i].expires = 0;
	}
}
