#include "json/lines.h"

#include <stdint.h>
#include <string.h>

struct line_entry {
	uintptr_t owner; /* jansson's iterator for a key, or an element's list */
	uint32_t index;
	uint32_t line;
};

void lines_add(struct lines *lines, size_t line)
{
	buffer_add(&lines->in_order, &(uint32_t){ (uint32_t)line }, sizeof(uint32_t));
}

void lines_release(struct lines *lines)
{
	buffer_release(&lines->in_order);
	free(lines->entries);
}

static uint32_t line_at(const struct lines *lines, size_t position)
{
	uint32_t line;

	memcpy(&line, lines->in_order.data + position * sizeof(line), sizeof(line));
	return line;
}

static void add_entry(struct lines *lines, const void *owner, size_t index)
{
	size_t position = lines->entry_count++;

	lines->entries[position] =
		(struct line_entry){ (uintptr_t)owner, (uint32_t)index, line_at(lines, position) };
}

/* jansson keeps the keys in the order of the text. */
static void add_members(struct lines *lines, json_t *value)
{
	for (void *key = json_object_iter(value); key; key = json_object_iter_next(value, key)) {
		add_entry(lines, key, 0);
		add_members(lines, json_object_iter_value(key));
	}
	for (size_t i = 0; i < json_array_size(value); i++) {
		add_entry(lines, value, i);
		add_members(lines, json_array_get(value, i));
	}
}

static int compare(const void *one, const void *other)
{
	const struct line_entry *a = one;
	const struct line_entry *b = other;

	if (a->owner != b->owner)
		return a->owner < b->owner ? -1 : 1;
	return (a->index > b->index) - (a->index < b->index);
}

static size_t find(struct lines *lines, const void *owner, size_t index)
{
	struct line_entry wanted = { .owner = (uintptr_t)owner, .index = (uint32_t)index };

	if (!owner)
		return 0;
	if (!lines->entries) {
		lines->entries = xcalloc(lines->in_order.length / sizeof(uint32_t), sizeof(wanted));
		add_entry(lines, NULL, 0);
		add_members(lines, lines->root);
		qsort(lines->entries, lines->entry_count, sizeof(wanted), compare);
	}

	const struct line_entry *found =
		bsearch(&wanted, lines->entries, lines->entry_count, sizeof(wanted), compare);

	return found ? found->line : 0;
}

size_t lines_of_root(const struct lines *lines)
{
	return line_at(lines, 0);
}

size_t lines_of_key(struct lines *lines, json_t *object, const char *key)
{
	return find(lines, json_object_iter_at(object, key), 0);
}

size_t lines_of_element(struct lines *lines, const json_t *array, size_t index)
{
	return find(lines, array, index);
}
