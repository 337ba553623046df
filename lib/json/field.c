#include "json/field.h"

#include <string.h>

#include "json/document.h"
#include "util/words.h"

#define MAX_LISTED_KEYS 20

json_t *field_unwrap(json_t *json)
{
	const char *text = json_string_value(json);
	json_t *inner = NULL;
	struct error unused;

	if (text && *text && strchr("{[", text[strspn(text, " \t\r\n")]))
		inner = document_parse_foreign(text, json_string_length(json), &unused);
	return inner ? inner : json_incref(json);
}

static json_t *step_into(json_t *json, const char *key, size_t length)
{
	if (json_is_array(json) && length > 0 && strspn(key, "0123456789") == length)
		return json_array_get(json, strtoul(key, NULL, 10));
	return json_object_getn(json, key, length);
}

bool field_is_absent(const json_t *json)
{
	return json_is_null(json) || (json_is_array(json) && json_array_size(json) == 0) ||
	       (json_is_string(json) && word_means_absent(json_string_value(json)));
}

/* A path also leads into a string, so the list may be written as one. */
static bool leads_to_nothing(const json_t *json)
{
	return field_is_absent(json) ||
	       (json_is_string(json) && word_is(json_string_value(json), "[]"));
}

/* A new reference, or NULL. A key may have dots of its own, so the longest is tried first. */
static json_t *find(json_t *parent, const char *path)
{
	json_auto_t *json = field_unwrap(parent);

	for (size_t length = strlen(path) + 1; length-- > 0;) {
		json_t *member = strchr(".", path[length]) ? step_into(json, path, length) : NULL;

		if (member && path[length])
			member = leads_to_nothing(member) ? json_null()
							  : find(member, path + length + 1);
		else
			json_incref(member);
		if (member)
			return member;
	}
	return NULL;
}

/* The offset of the first * step from `start` on, or that of the end. */
static size_t find_star(const char *path, size_t start)
{
	while (path[start] && !(path[start] == '*' && strchr(".", path[start + 1]))) {
		start += strcspn(path + start, ".");
		start += path[start] == '.';
	}
	return start;
}

struct search {
	const char *path;
	json_t *match;
};

/* Checks the conditions that share the path up to `start`, but not up to `deeper`. */
static bool matches(const struct search *search, json_t *json, size_t start, size_t deeper)
{
	const char *key;
	json_t *wanted;

	json_object_foreach(search->match, key, wanted) {
		if (strncmp(key, search->path, start) != 0 ||
		    (deeper && strncmp(key, search->path, deeper) == 0))
			continue;

		json_auto_t *found = find(json, key + start);

		if (!found || !word_same_value(found, wanted))
			return false;
	}
	return true;
}

/* The list that the * at `star` stands in, as a new reference, or NULL. */
static json_t *find_list(json_t *json, const char *path, size_t start, size_t star)
{
	if (!path[star] || !path[star + 1])
		return NULL;

	AUTO_FREE char *head = xasprintf("%.*s", (int)MAX(star - start, 1) - 1, path + start);
	json_auto_t *found = star > start ? find(json, head) : json_incref(json);
	json_auto_t *list = field_unwrap(found);

	return json_is_array(list) ? json_incref(list) : NULL;
}

/* `json` is where the path's first `start` bytes lead. Of several elements, the last counts. */
static enum field_result pick(const struct search *search, json_t *json, size_t start,
			      json_t **value)
{
	size_t star = find_star(search->path, start);
	json_auto_t *list = find_list(json, search->path, start, star);
	size_t deeper = list ? star + strlen("*.") : 0;
	enum field_result result = FIELD_MISSING;

	if (!matches(search, json, start, deeper))
		return FIELD_UNMATCHED;
	if (!list) {
		*value = find(json, search->path + start);
		return *value ? FIELD_FOUND : FIELD_MISSING;
	}
	for (size_t i = json_array_size(list); i-- > 0 && result != FIELD_FOUND;)
		result = pick(search, json_array_get(list, i), deeper, value);
	return result;
}

enum field_result field_pick(json_t *message, const char *path, json_t *match, json_t **value)
{
	return pick(&(struct search){ path, match }, message, 0, value);
}

static void list_keys(json_t *json, const char *prefix, struct buffer *out)
{
	size_t count = 0;
	const char *key;
	json_t *member;

	json_object_foreach(json, key, member) {
		if (++count > MAX_LISTED_KEYS) {
			buffer_add_text(out, ", ...");
			return;
		}
		buffer_printf(out, "%s\"%s%.40s\"", count > 1 ? ", " : "", prefix, key);
	}
	if (json_array_size(json) > 0)
		buffer_printf(out, "\"%s0\" to \"%s%zu\"", prefix, prefix,
			      json_array_size(json) - 1);
}

void field_list_keys(json_t *message, const char *path, struct buffer *out)
{
	AUTO_FREE char *head = xstrdup(path);

	for (char *dot; out->length == 0 && (dot = strrchr(head, '.'));) {
		*dot = '\0';

		json_auto_t *found = find(message, head);
		json_auto_t *json = field_unwrap(found);
		AUTO_FREE char *prefix = xasprintf("%s.", head);

		list_keys(json, prefix, out);
	}
	if (out->length == 0)
		list_keys(message, "", out);
	if (out->length == 0)
		buffer_add_text(out, "no keys");
}
