#include "config/condition.h"

#include <string.h>

#include "config/comparison.h"
#include "json/fingerprint.h"

#define MAX_DELAY_SECONDS (7 * DAY_SECONDS)
#define EXAMPLE "a condition, such as {\"item\": \"soc\", \"below\": 20}"
#define SOURCE_KEYS "field", "stale_after" /* that are often put beside a source */
#define TIME_KEYS "after", "before"

/* A condition that is being read. */
struct tree {
	const struct draft *draft;
	struct condition_part parts[MAX_CONDITION_PARTS];
	size_t count;
	bool is_too_large;
};

size_t condition_count_sources(json_t *json)
{
	size_t count = json_object_get(json, "source") != NULL;
	const char *key;
	json_t *member;

	json_object_foreach(json, key, member)
		count += condition_count_sources(member);
	for (size_t i = 0; i < json_array_size(json); i++)
		count += condition_count_sources(json_array_get(json, i));
	return count;
}

static int read_time(const struct reader *reader, const char *key, int fallback)
{
	json_t *given = reader_get(reader, key);
	int second = fallback;

	if (!given || (json_is_string(given) && day_time_parse(json_string_value(given), &second)))
		return second;
	reader_fail(reader, key, "must be a time of day on the 24-hour clock, such as \"22:00\"");
	return fallback;
}

static void read_span(const struct reader *reader, struct condition_part *part)
{
	int after = read_time(reader, "after", 0);
	int before = read_time(reader, "before", DAY_SECONDS);

	part->kind = CONDITION_TIME;
	part->span =
		(struct day_span){ after, before - after + (before < after ? DAY_SECONDS : 0) };
	if (part->span.length == 0 && reader_keys_ok(reader, KEYS(TIME_KEYS)))
		reader_fail(reader, NULL,
			    "it would never be true: the span is empty, and a day runs from "
			    "\"0:00\" to \"24:00\"");
}

static void read_part(const struct reader *reader, struct tree *tree, int depth);

static void read_list(const struct reader *reader, const char *key, struct tree *tree, int depth)
{
	size_t count = reader_array(reader, key, MAX_CONDITION_PARTS);

	if (count == 0)
		reader_fail(reader, key, "needs at least one condition");
	for (size_t i = 0; i < count; i++) {
		struct reader inner = reader_element(reader, key, i);

		read_part(&inner, tree, depth + 1);
	}
}

/* Fails unless the object's keys are of exactly one kind of condition. */
static bool check_one_kind(const struct reader *reader)
{
	const char *found[] = {
		reader_first_key(reader, KEYS(COMPARISON_KEYS)),
		reader_first_key(reader, KEYS(TIME_KEYS)),
		reader_first_key(reader, KEYS("all")),
		reader_first_key(reader, KEYS("any")),
		reader_first_key(reader, KEYS("not")),
	};
	const char *first = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(found); i++) {
		if (first && found[i])
			return reader_fail(reader, NULL,
					   "\"%s\" and \"%s\" cannot share a condition; put two "
					   "conditions in \"all\"",
					   first, found[i]);
		first = first ? first : found[i];
	}
	return first || reader_fail(reader, NULL, "expected " EXAMPLE);
}

static bool check_room(const struct reader *reader, struct tree *tree, int depth)
{
	if (depth > MAX_CONDITION_DEPTH)
		return reader_fail(reader, NULL, "is nested deeper than the limit of %d conditions",
				   MAX_CONDITION_DEPTH);
	if (tree->count < MAX_CONDITION_PARTS)
		return true;
	if (!tree->is_too_large)
		reader_fail(reader, NULL, "the condition is over the limit of %d parts",
			    MAX_CONDITION_PARTS);
	tree->is_too_large = true;
	return false;
}

static void read_kind(const struct reader *reader, struct tree *tree, int depth,
		      struct condition_part *part)
{
	if (reader_has(reader, "not")) {
		struct reader inner = reader_child(reader, "not");

		part->kind = CONDITION_NOT;
		read_part(&inner, tree, depth + 1);
	} else if (reader_first_key(reader, KEYS("all", "any"))) {
		part->kind = reader_has(reader, "all") ? CONDITION_ALL : CONDITION_ANY;
		read_list(reader, part->kind == CONDITION_ALL ? "all" : "any", tree, depth);
	} else if (reader_first_key(reader, KEYS(TIME_KEYS))) {
		read_span(reader, part);
	} else {
		comparison_read(reader, tree->draft, part);
	}
}

static void read_part(const struct reader *reader, struct tree *tree, int depth)
{
	size_t first = tree->count;

	for (const char *const *key = KEYS(SOURCE_KEYS); *key; key++) {
		if (reader_get(reader, *key))
			reader_fail(reader, *key,
				    "belongs in a source: {\"topic\": ..., \"%s\": ...}", *key);
	}
	reader_allow(reader, KEYS(COMPARISON_KEYS, TIME_KEYS, "all", "any", "not", "for"),
		     reader_ok(reader) ? NULL : KEYS(SOURCE_KEYS));
	if (!check_room(reader, tree, depth) || !check_one_kind(reader))
		return;

	struct condition_part *part = &tree->parts[tree->count++];

	part->delay = reader_seconds(reader, "for", 0, MAX_DELAY_SECONDS);
	read_kind(reader, tree, depth, part);
	part->size = tree->count - first;
}

static void add_to_item(struct item *item, const struct condition *condition)
{
	if (item->condition_count > 0 && item->conditions[item->condition_count - 1] == condition)
		return;
	item->conditions = xrealloc(item->conditions, item->condition_count + 1,
				    sizeof(const struct condition *));
	item->conditions[item->condition_count++] = condition;
}

static const struct condition *add_to_layout(const struct tree *tree, json_t *key,
					     bool awaits_readings)
{
	struct layout *layout = tree->draft->layout;
	struct condition *condition = xcalloc(1, sizeof(*condition));

	*condition = (struct condition){ json_incref(key), layout->condition_count, awaits_readings,
					 xcalloc(tree->count, sizeof(*tree->parts)),
					 .part_count = tree->count };
	memcpy(condition->parts, tree->parts, tree->count * sizeof(*tree->parts));
	layout->conditions = xrealloc(layout->conditions, layout->condition_count + 1,
				      sizeof(struct condition *));
	layout->conditions[layout->condition_count++] = condition;
	json_object_set_new(layout->condition_indexes, json_string_value(key),
			    json_integer((json_int_t)condition->index));
	for (size_t i = 0; i < tree->count; i++) {
		if (tree->parts[i].item)
			add_to_item(&layout->items[tree->parts[i].item->index], condition);
	}
	return condition;
}

const struct condition *condition_read(const struct reader *reader, const char *key,
				       const struct draft *draft, bool awaits_readings)
{
	json_t *given = reader_get(reader, key);

	if (given && !json_is_object(given))
		reader_fail(reader, key, "expected %s",
			    json_is_array(given) ? "one condition; put several in {\"all\": [...]} "
						   "or {\"any\": [...]}"
						 : EXAMPLE);
	if (!json_is_object(given))
		return NULL;

	struct reader whole = reader_child(reader, key);
	struct tree tree = { .draft = draft };

	read_part(&whole, &tree, 1);
	/* After any error the layout is given up, and an item may be missing from the parts. */
	if (!reader_ok(reader))
		return NULL;

	json_auto_t *meaning = json_pack("[Ob]", whole.object, awaits_readings);
	json_auto_t *hash = fingerprint(meaning);
	json_t *index = json_object_get(draft->layout->condition_indexes, json_string_value(hash));

	return index ? draft->layout->conditions[json_integer_value(index)]
		     : add_to_layout(&tree, hash, awaits_readings);
}
