/* What all the parts of pages_read() ask of the layout that is being read. */
#include <ctype.h>

#include "config/pages.h"
#include "util/words.h"

void pages_refuse_untrusted(const struct reader *reader, const char *key)
{
	reader_fail(reader, key,
		    "a layout sent at run time may use this only if the display has "
		    "\"trusted_layouts\": true");
}

/* As the user might correct it: "Hall lamp" becomes hall_lamp. */
static char *corrected(const char *name)
{
	char *copy = xasprintf("%.*s", MAX_NAME_LENGTH, name);

	for (char *each = copy; *each; each++)
		*each = (char)(isalnum((unsigned char)*each) ? tolower((unsigned char)*each) : '_');
	return copy;
}

void draft_add_bad_name(struct draft *draft, const char *name)
{
	AUTO_FREE char *key = corrected(name);

	json_object_set_new(draft->bad_names, key, json_true());
}

bool draft_has_bad_name(const struct draft *draft, const char *name)
{
	if (json_object_size(draft->bad_names) == 0)
		return false;

	AUTO_FREE char *key = corrected(name);

	return json_object_get(draft->bad_names, key) != NULL;
}

const struct item *draft_need_valued_item(const struct reader *reader, const char *key,
					  const struct draft *draft, const char *name)
{
	struct error error;

	if (!name || draft->lacks_items || draft_has_bad_name(draft, name))
		return NULL;

	const struct item *item = layout_need_item(draft->layout, name, &error);

	if (!item)
		reader_fail(reader, key, "%s", error.text);
	else if (item->type->holds == HOLDS_NOTHING)
		reader_fail(reader, key, "%s is %s %s, which has no value", name,
			    article(item->type->name), item->type->name);
	else
		return item;
	return NULL;
}
