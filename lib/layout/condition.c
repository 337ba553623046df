#include "layout/condition.h"

#include <math.h>

#include "util/mem.h"
#include "util/words.h"

void condition_free(struct condition *condition)
{
	json_decref(condition->key);
	free(condition->parts);
	free(condition);
}

/* A device may write 2 as "2.0", and ON as "on", true or 1. */
static bool is_same(const json_t *reading, const json_t *wanted)
{
	double numbers[2];
	bool truths[2];

	if (word_to_number(reading, &numbers[0]) == NUMBER_OK &&
	    word_to_number(wanted, &numbers[1]) == NUMBER_OK)
		return numbers[0] == numbers[1];
	if (word_to_bool(reading, &truths[0]) && word_to_bool(wanted, &truths[1]))
		return truths[0] == truths[1];
	return word_same_value(reading, wanted);
}

/* 11.8 + 0.3 must be the 12.1 that a device sends. */
static double moved(double limit, double by)
{
	return isfinite(limit) && by != 0 ? number_tidy(limit + by, fmax(fabs(limit), fabs(by)))
					  : limit;
}

enum verdict condition_compare(const struct condition_part *part, const struct value *reading,
			       bool was_true)
{
	json_auto_t *json = value_to_json(reading);
	double slack = was_true ? part->hysteresis : 0;
	double number = 0;

	if (part->kind == CONDITION_IS)
		return verdict_of(is_same(json, part->is));
	if (word_to_number(json, &number) != NUMBER_OK)
		return VERDICT_UNDECIDED;
	return verdict_of(number > moved(part->above, -slack) &&
			  number < moved(part->below, slack));
}
