/* Between an item's value and its position on the panel. */
#include <math.h>

#include "layout/convert.h"

uint16_t convert_to_raw(const struct item *item, const struct value *value)
{
	if (value->kind != VALUE_NUMBER)
		return value->kind == VALUE_BOOLEAN && value->on;
	if (item->type->holds == HOLDS_WHOLE)
		return (uint16_t)value->number;

	double share = (value->number - item->min) / (item->max - item->min);

	return (uint16_t)(item->raw_min +
			  lround(CLAMP(share, 0, 1) * (item->raw_max - item->raw_min)));
}

struct value convert_to_step(const struct item *item, double number)
{
	number = CLAMP(number, item->min, item->max);
	if (item->step > 0) {
		/* Noise must not lose the last step, nor turn a half step down. */
		double last = floor((item->max - item->min) / item->step + 1e-9);
		double steps = floor((number - item->min) / item->step + 0.5 + 1e-9);

		number = item->min + fmin(steps, last) * item->step;
	} else if (item->type->holds == HOLDS_WHOLE) {
		number = round(number);
	}
	number = number_tidy(number, fabs(item->min));
	return (struct value){ VALUE_NUMBER, .number = CLAMP(number, item->min, item->max) };
}

static bool divides(double step, double span)
{
	return fabs(remainder(span, step)) < step * 1e-6;
}

double convert_usual_step(const struct item *item)
{
	static const double round_steps[] = { 5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01 };
	double span = item->max - item->min;
	double most = span >= 100 ? span / 100 : span >= 20 ? 1 : span / 20;

	if (item_type_needs_buttons(item->type) && span >= 2 && span <= 1e9)
		most = 1;

	double decade = pow(10, floor(log10(most) + 1e-9));

	for (size_t i = 0; i < ARRAY_SIZE(round_steps); i++) {
		double step = number_tidy(round_steps[i] * decade, 0);

		if (step <= most * (1 + 1e-9) && step >= span * 1e-9 && divides(step, span))
			return step;
	}
	return most;
}

double convert_position_size(const struct item *item)
{
	return item->type->holds == HOLDS_WHOLE
		       ? 1
		       : (item->max - item->min) / (item->raw_max - item->raw_min);
}

struct value convert_from_raw(const struct item *item, uint16_t raw)
{
	if (item->options)
		return convert_nothing(item);
	if (item->type->holds == HOLDS_BOOLEAN)
		return (struct value){ .kind = VALUE_BOOLEAN, .on = raw != 0 };

	double size = convert_position_size(item);
	double number =
		item->min + (CLAMP(raw, item->raw_min, item->raw_max) - item->raw_min) * size;
	bool whole_ends = item->min == floor(item->min) && item->max == floor(item->max);
	/* A lamp wants 127 of 254, not 126.99; elsewhere, keep two digits more than a position has.
	 */
	double unit = whole_ends && size >= 1 ? 1 : pow(10, floor(log10(size)) - 2);

	return convert_to_step(item, item->step > 0 ? number : round(number / unit) * unit);
}
