#include "config/shows.h"

#include "layout/format.h"

#define MAX_WORDS 256

const char *format_read(const struct reader *reader)
{
	const char *format = reader_string(reader, "format", NULL);
	struct error error;

	if (!format || format_check(format, &error))
		return format;
	reader_fail(reader, "format", "%s", error.text);
	return NULL;
}

static json_t *read_words(const struct reader *reader)
{
	struct reader words = reader_child(reader, "words");
	const char *value;
	json_t *word;

	if (json_object_size(words.object) > MAX_WORDS) {
		reader_fail(&words, NULL, "is over the limit of %d entries", MAX_WORDS);
		return NULL;
	}
	json_object_foreach(words.object, value, word)
		reader_string(&words, value, NULL);
	return words.object;
}

struct shown_value shown_read(const struct reader *reader, const struct item *item)
{
	return (struct shown_value){ item, format_read(reader), read_words(reader) };
}

/* `index` is in the list, or -1 if there is none. */
static struct shown_value read_entry(const struct reader *reader, const struct draft *draft,
				     long index)
{
	json_t *shows = reader_get(reader, "shows");
	json_t *entry = index < 0 ? shows : json_array_get(shows, (size_t)index);

	if (json_is_string(entry))
		return (struct shown_value){ .item = draft_need_valued_item(
						     reader, "shows", draft,
						     json_string_value(entry)) };

	struct reader object = index < 0 ? reader_child(reader, "shows")
					 : reader_element(reader, "shows", (size_t)index);

	reader_allow(&object, KEYS("item", "format", "words"), NULL);
	reader_require(&object, "item");
	return shown_read(&object, draft_need_valued_item(reader, "shows", draft,
							  reader_string(&object, "item", NULL)));
}

/* Beside a caption that says that nothing is known, a bar is empty even if 0 is in its middle. */
static void mark_shown(struct item *item)
{
	item->is_shown = true;
	if (item_is_bar(item) && !item->has_initial && !item->placeholder)
		item->initial.number = item->min;
}

void shows_read(const struct reader *reader, const struct draft *draft, struct item *item)
{
	if (item->type->id != ITEM_TEXT)
		reader_refuse(reader, KEYS("shows"), item->type->name);
	if (!reader_get(reader, "shows"))
		return;

	bool is_list = json_is_array(reader_get(reader, "shows"));
	size_t count = is_list ? reader_array(reader, "shows", MAX_ROW) : 1;

	reader_refuse(reader, KEYS("value", "format", "source", "stale_after"),
		      "text with \"shows\"");
	item->shows = xcalloc(count + 1, sizeof(*item->shows));
	for (size_t i = 0; i < count; i++) {
		struct shown_value shown = read_entry(reader, draft, is_list ? (long)i : -1);

		if (!shown.item)
			continue;
		item->shows[item->shown_count++] = shown;
		mark_shown(&draft->layout->items[shown.item->index]);
	}
	for (size_t i = 0; i < item->shown_count; i++) {
		if (item->shows[i].item->shows || item->is_shown)
			reader_fail(reader, "shows",
				    "a text with \"shows\" cannot be shown by another");
	}
}
