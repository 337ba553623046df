#include "layout/names.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "util/mem.h"

char *name_title(const char *label, const char *name)
{
	if (label)
		return xstrdup(label);

	char *text = xstrdup(name);

	for (char *c = text; (c = strchr(c, '_')) != NULL;)
		*c = ' ';
	text[0] = (char)toupper((unsigned char)text[0]);
	return text;
}

/* It is the stem that is shortened. */
static struct valid_name join(const char *stem, const char *ending)
{
	AUTO_FREE char *text =
		xasprintf("%.*s%s", MAX_NAME_LENGTH - (int)strlen(ending), stem, ending);
	struct valid_name name;

	snprintf(name.text, sizeof(name.text), "%s", text);
	for (char *c = name.text; *c; c++) {
		if (!isascii(*c) || !(islower(*c) || isdigit(*c)))
			*c = '_';
	}
	return name;
}

struct valid_name name_take(json_t *taken, const char *stem, const char *suffix)
{
	AUTO_FREE char *ending = xasprintf("%s%.16s", *suffix ? "_" : "", suffix);
	struct valid_name first = join(stem, ending);
	struct valid_name name = first;
	/* Each name counts those that have clashed with it, so that the search stays short. */
	json_int_t clashes = json_integer_value(json_object_get(taken, first.text));

	while (json_object_get(taken, name.text)) {
		AUTO_FREE char *numbered = xasprintf("%s_%lld", ending, (long long)++clashes + 1);

		name = join(stem, numbered);
	}
	json_object_set_new(taken, name.text, json_integer(0));
	json_object_set_new(taken, first.text, json_integer(clashes));
	return name;
}

struct valid_name name_of_page_at(size_t index)
{
	struct valid_name name;

	snprintf(name.text, sizeof(name.text), "page_%zu", index + 1);
	return name;
}
