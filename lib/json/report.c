#include "json/report.h"

#include <string.h>

void report_release(struct report *report)
{
	for (size_t i = 0; i < report->bad_key_count; i++)
		free(report->bad_keys[i].key);
	free(report->bad_keys);
}

bool report_has(const struct report *report, const struct error *error)
{
	for (size_t i = 0; i < report->errors->count; i++) {
		if (strcmp(report->errors->at[i].text, error->text) == 0)
			return true;
	}
	return false;
}

bool report_add(struct report *report, size_t line, const struct error *error)
{
	struct error_list *list = report->errors;
	size_t position = list->count;

	if (list->count == MAX_ERRORS)
		return error_set(error_list_insert(list, position), error->code,
				 "there are more errors; checking stops after %d", MAX_ERRORS);
	for (; position > 0 && report->error_lines[position - 1] > line; position--)
		report->error_lines[position] = report->error_lines[position - 1];
	report->error_lines[position] = line;
	*error_list_insert(list, position) = *error;
	return true;
}

struct bad_key *report_find(const struct report *report, const json_t *object, const char *key)
{
	for (size_t i = 0; report && object && i < report->bad_key_count; i++) {
		struct bad_key *bad = &report->bad_keys[i];

		if (bad->object == object &&
		    (bad->key && key ? strcmp(bad->key, key) == 0 : bad->key == key))
			return bad;
	}
	return NULL;
}

struct bad_key *report_mark(struct report *report, const json_t *object, const char *key)
{
	struct bad_key *bad = report_find(report, object, key);

	if (bad)
		return bad;
	report->bad_keys = xrealloc(report->bad_keys, report->bad_key_count + 1, sizeof(*bad));
	bad = &report->bad_keys[report->bad_key_count++];
	*bad = (struct bad_key){ .object = object, .key = key ? xstrdup(key) : NULL };
	return bad;
}
