/* A condition, as rules, alarms and guards have them. screen/conditions.c keeps their verdicts. */
#pragma once

#include "layout/day_time.h"
#include "layout/value.h"
#include "util/timer.h"

struct item;

enum verdict {
	VERDICT_UNDECIDED,
	VERDICT_FALSE,
	VERDICT_TRUE,
};

static inline enum verdict verdict_of(bool truth)
{
	return truth ? VERDICT_TRUE : VERDICT_FALSE;
}

enum condition_kind {
	CONDITION_IS,
	CONDITION_IS_UNKNOWN,
	CONDITION_BETWEEN,
	CONDITION_TIME,
	CONDITION_ALL,
	CONDITION_ANY,
	CONDITION_NOT,
};

struct condition_part {
	enum condition_kind kind;
	size_t size;  /* with the parts inside it, which follow it in the list */
	usec_t delay; /* its "for" */

	const struct item *item; /* whose reading is compared; NULL for the other kinds */
	json_t *is;
	double above; /* either may be infinite */
	double below;
	double hysteresis;

	struct day_span span;
};

/* Those that are written alike are one and the same within a layout. */
struct condition {
	json_t *key;  /* a string that stays the same from one layout to the next */
	size_t index; /* in layout.conditions */
	/* After a start, a reading is not unknown until it has had time to arrive. */
	bool awaits_readings;
	struct condition_part *parts; /* the first is the whole */
	size_t part_count;
	bool hides_items; /* it is the "visible" of some */
};

void condition_free(struct condition *condition);
/* For CONDITION_IS and CONDITION_BETWEEN, and a reading that is known. */
enum verdict condition_compare(const struct condition_part *part, const struct value *reading,
			       bool was_true);
