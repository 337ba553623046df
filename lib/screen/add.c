#include "screen/add.h"

#include <math.h>

#include "screen/internal.h"
#include "util/words.h"

static void check_amount(const struct reader *reader, const struct item *target,
			 const json_t *input)
{
	enum item_holds holds = target->type->holds;
	double step = target->step > 0 ? target->step : holds != HOLDS_SCALED;
	double amount = 0;

	if (holds != HOLDS_SCALED && holds != HOLDS_WHOLE && target->type->id != ITEM_SELECT)
		reader_fail(reader, "add", "%s is %s %s, which holds no number", target->name,
			    article(target->type->name), target->type->name);
	else if (word_to_number(input, &amount) != NUMBER_OK)
		reader_fail(reader, "add", "%s: \"%.40s\" is not a number", target->name,
			    input_print(input).text);
	else if (step > 0 && fabs(remainder(amount, step)) > step * 1e-9)
		reader_warn(reader, "add",
			    "%s moves in steps of %g, so the sum will be rounded to one of those",
			    target->name, step);
}

void add_check(const struct reader *reader, const struct action_scope *scope, json_t *amounts)
{
	if (!json_is_object(amounts))
		reader_fail(reader, "add",
			    "expected item names and amounts, such as {\"target\": 0.5}");
	action_check_items(reader, "add", scope, amounts, check_amount);
}

/* Several taps add up before they are asked about. */
static const struct value *present_value(const struct item_state *state)
{
	const struct value *proposed = question_proposed(state);

	return proposed ? proposed : &state->value;
}

/* The options go round. From a value that is none of them, the next is the first. */
static void turn_option(struct item_state *state, double amount)
{
	const struct item *item = state->item;
	int count = (int)json_array_size(item->options);
	int index = convert_find_option(item, present_value(state)->text);
	int steps = (int)fmod(round(amount), count);
	struct value value = convert_from_option(
		item,
		(size_t)((index < 0 ? MIN(steps, 0) : index + steps) + count) % (size_t)count);

	contact_imitate(state, &value);
}

static bool add_to(struct item_state *state, const json_t *input, struct error *error)
{
	double before = present_value(state)->number;
	double amount = 0;

	if (word_to_number(input, &amount) != NUMBER_OK)
		return error_set(error, ERROR_INVALID_VALUE, "the amount is not a number");
	if (state->item->options) {
		turn_option(state, amount);
		return true;
	}
	/* A sum that started from a placeholder or an old reading would be sent as if it were
	 * meant. */
	if (!item_state_is_true(state))
		return error_set(
			error, ERROR_INVALID_VALUE,
			"the reading is unknown or out of range, so there is nothing to add to");

	double sum = number_tidy(before + amount, fmax(fabs(before), fabs(amount)));
	/* From between two steps, a stepper goes to the next one, and not past it. */
	double short_by = state->item->type->touch == TOUCH_STEPPED ? state->item->step * 0.499 : 0;
	struct value value = convert_to_step(state->item, sum - copysign(short_by, amount));

	/* From beyond the last step, the nearest one lies the wrong way. */
	if ((value.number - before) * amount > 0)
		contact_imitate(state, &value);
	return true;
}

bool add_run(struct screen *screen, json_t *amounts, struct error *error)
{
	bool done = true;
	const char *name;
	json_t *amount;

	json_object_foreach(amounts, name, amount) {
		const struct item *item = layout_find_item(screen->layout, name);

		if (guards_allow_action(screen, item) &&
		    !add_to(&screen->states[item->index], amount, error))
			done = error_prefix(error, "%s", name);
	}
	return done;
}
