#include "config/source.h"

#include "config/mistakes.h"
#include "layout/convert.h"
#include "util/words.h"

#define MAX_STALE_SECONDS (366 * 24 * 3600)
#define MAX_EXPECT_SECONDS 3600
#define MAX_MAP_ENTRIES 256
#define MAX_MATCH_ENTRIES 16

/* NULL if it is absent or too large. */
static json_t *read_table(const struct reader *table, size_t most)
{
	if (json_object_size(table->object) <= most)
		return table->object;
	reader_fail(table, NULL, "is over the limit of %zu entries", most);
	return NULL;
}

struct mapping mapping_read(const struct reader *reader)
{
	struct reader map = reader_child(reader, "map");
	struct mapping mapping = { .map = read_table(&map, MAX_MAP_ENTRIES) };

	mapping.scale = reader_number(reader, "scale", 1);
	mapping.offset = reader_number(reader, "offset", 0);
	if (mapping.scale == 0)
		reader_warn(reader, "scale",
			    "turns every number into the offset; for no scaling, give 1");
	mistakes_in_map_keys(&map, mapping.map);
	return mapping;
}

static void check_meanings(const struct reader *source, const struct item *item)
{
	const char *word;
	json_t *meaning;

	json_object_foreach(item->source.mapping.map, word, meaning) {
		struct value value = convert_nothing(item);
		struct error error;

		if (convert_input(item, meaning, &value, &error) == CONVERSION_REFUSED) {
			struct reader map = reader_child(source, "map");

			reader_fail(&map, word, "%s", error.text);
		}
	}
}

static json_t *read_match(const struct reader *source)
{
	struct reader match = reader_child(source, "match");
	json_t *wanted_by_path = read_table(&match, MAX_MATCH_ENTRIES);
	const char *path;
	json_t *wanted;

	json_object_foreach(wanted_by_path, path, wanted) {
		if (!json_is_string(wanted) && !json_is_number(wanted) && !json_is_boolean(wanted))
			reader_fail(&match, path,
				    "must be a text, a number, true or false; for a field inside "
				    "another, write \"outer.inner\"");
		mistakes_in_match(&match, path, json_string_value(wanted));
	}
	if (wanted_by_path && !reader_has(source, "field"))
		reader_fail(source, "match",
			    "needs a \"field\" too, which names the value to show");
	return wanted_by_path;
}

static const char *read_topic(const struct reader *reader, const char *key)
{
	const char *topic = reader_topic(reader, key, NULL);

	mistakes_in_topic(reader, key, topic);
	return topic;
}

static const char *read_field(const struct reader *reader)
{
	const char *field = reader_string(reader, "field", NULL);

	mistakes_in_field(reader, field);
	return field;
}

static struct availability read_availability(const struct reader *source)
{
	struct availability availability = { 0 };

	if (!json_is_object(reader_get(source, "availability"))) {
		availability.topic = read_topic(source, "availability");
		return availability;
	}

	struct reader reader = reader_child(source, "availability");

	reader_allow(&reader, KEYS("topic", "field", "stale_after"), NULL);
	reader_require(&reader, "topic");
	availability.topic = read_topic(&reader, "topic");
	availability.field = read_field(&reader);
	availability.stale_after = reader_int(&reader, "stale_after", 0, MAX_STALE_SECONDS, 0);
	return availability;
}

/* These two may stand in the source, or in an item that has none. */
static void read_staleness(const struct reader *reader, struct item *item)
{
	json_t *placeholder = reader_get(reader, "placeholder");
	struct value unused;

	item->stale_after = reader_int(reader, "stale_after", 0, MAX_STALE_SECONDS, 0);
	if (!json_is_number(placeholder) && !json_is_boolean(placeholder) &&
	    !reader_string(reader, "placeholder", NULL))
		return;
	item->placeholder = placeholder;
	if (!convert_placeholder(item, &unused))
		reader_warn(reader, "placeholder", "does not fit this %s, and is ignored",
			    item->type->name);
}

static void read_object(const struct reader *reader, struct item *item)
{
	struct source *source = &item->source;

	reader_allow(reader,
		     KEYS("topic", "field", "match", "map", "scale", "offset", "stale_after",
			  "availability", "placeholder", "expect_within"),
		     NULL);
	reader_require(reader, "topic");
	source->topic = read_topic(reader, "topic");
	source->field = read_field(reader);
	source->match = read_match(reader);
	source->mapping = mapping_read(reader);
	check_meanings(reader, item);
	source->availability = read_availability(reader);
	source->expect_within = reader_seconds(reader, "expect_within", 0, MAX_EXPECT_SECONDS);
	read_staleness(reader, item);
}

void source_read(const struct reader *reader, struct item *item)
{
	item->source = (struct source){ .mapping.scale = 1 };
	if (!reader_has(reader, "source")) {
		read_staleness(reader, item);
		if (item->placeholder && !reader_has(reader, "stale_after"))
			reader_warn(reader, "placeholder",
				    "is never shown without a \"source\" or \"stale_after\"");
		return;
	}
	for (const char *const *key = KEYS("stale_after", "placeholder"); *key; key++) {
		if (reader_get(reader, *key))
			reader_fail(reader, *key,
				    "this item has a source, so write it there: \"source\": "
				    "{\"topic\": ..., \"%s\": ...}",
				    *key);
	}
	if (json_is_object(reader_get(reader, "source"))) {
		struct reader source = reader_child(reader, "source");

		read_object(&source, item);
	} else {
		item->source.topic = read_topic(reader, "source");
	}
}
