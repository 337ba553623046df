#include "config/comparison.h"

#include <math.h>

#include "config/compared_item.h"
#include "layout/convert.h"
#include "util/words.h"

/* A text shows numbers if it has a way of writing or scaling them. */
static bool holds_numbers(const struct item *item)
{
	if (item->type->id == ITEM_TEXT)
		return item->format || item->unit || mapping_scales(&item->source.mapping);
	return item->type->holds == HOLDS_SCALED || item->type->holds == HOLDS_WHOLE;
}

static void read_limits(const struct reader *reader, struct condition_part *part)
{
	const struct item *item = part->item;
	const char *key = reader_has(reader, "below") ? "below" : "above";

	part->kind = CONDITION_BETWEEN;
	part->above = reader_number(reader, "above", -INFINITY);
	part->below = reader_number(reader, "below", INFINITY);
	part->hysteresis = reader_number(reader, "hysteresis", 0);
	if (part->hysteresis < 0)
		reader_fail(reader, "hysteresis", "must not be negative");
	if (part->above >= part->below)
		reader_fail(reader, NULL,
			    "no number is both above %g and below %g; for either, put two "
			    "conditions in \"any\"",
			    part->above, part->below);
	if (item && !holds_numbers(item))
		reader_fail(reader, key, "%s is %s %s, which holds no number; use \"is\"%s",
			    item->name, article(item->type->name), item->type->name,
			    item->type->id == ITEM_TEXT ? ", or give it a \"format\" or \"unit\""
							: "");
}

/* A number need not be within the item's limits, since a reading is not. */
static void check_wanted(const struct reader *reader, const struct item *item, const json_t *wanted)
{
	enum item_holds holds = item->type->holds;
	struct value_text printed = input_print(wanted);
	const char *expected = NULL;

	if (item_has_reading(item) && convert_means_absent(item, printed.text))
		expected = "a reading; for the lack of one, write \"unknown\"";
	else if (holds == HOLDS_BOOLEAN && !word_to_bool(wanted, &(bool){ false }))
		expected = "ON or OFF";
	else if ((holds == HOLDS_SCALED || holds == HOLDS_WHOLE) &&
		 word_to_number(wanted, &(double){ 0 }) != NUMBER_OK)
		expected = "a number";
	else if (item->options && convert_find_option(item, printed.text) < 0)
		expected = "one of its options";
	if (expected && item->serves_conditions)
		reader_fail(reader, "is", "\"%.40s\" is not %s", printed.text, expected);
	else if (expected)
		reader_fail(reader, "is", "%s is %s %s, and \"%.40s\" is not %s", item->name,
			    article(item->type->name), item->type->name, printed.text, expected);
}

static void read_wanted(const struct reader *reader, struct condition_part *part)
{
	const struct item *item = part->item;

	reader_refuse(reader, KEYS("above", "below", "hysteresis"), "comparison with \"is\"");
	part->kind = CONDITION_IS;
	part->is = reader_get(reader, "is");
	if (json_is_object(part->is) || json_is_array(part->is)) {
		reader_fail(reader, "is", "must be one value; for several, use \"any\"");
		return;
	}
	if (!item || !part->is)
		return;
	if (!word_is(input_print(part->is).text, "unknown") ||
	    convert_find_option(item, "unknown") >= 0) {
		check_wanted(reader, item, part->is);
		return;
	}
	part->kind = CONDITION_IS_UNKNOWN;
	if (!item_has_reading(item))
		reader_warn(reader, "is",
			    "%s never becomes unknown without a \"source\" or \"stale_after\"",
			    item->name);
}

void comparison_read(const struct reader *reader, const struct draft *draft,
		     struct condition_part *part)
{
	part->item = compared_item_read(reader, draft);
	if (reader_has(reader, "is"))
		read_wanted(reader, part);
	else if (reader_has(reader, "above") || reader_has(reader, "below"))
		read_limits(reader, part);
	else
		reader_fail(reader, NULL, "a comparison needs \"is\", \"above\" or \"below\"");
}
