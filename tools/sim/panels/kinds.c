#include "tools/sim/panels/kinds.h"

#include <string.h>

#include "tools/sim/words.h"

#define LOGGED_BYTES 32

static bool take(const struct module_setting *settings, const char *key, const char *value,
		 struct error *error)
{
	AUTO_BUFFER known = { 0 };

	for (; settings->key; settings++) {
		if (strcmp(settings->key, key) == 0)
			return word_to_int(value, key, 0, settings->highest, settings->value,
					   error);
		buffer_printf(&known, "%s%s", known.length ? ", " : "", settings->key);
	}
	return error_set(error, ERROR_INVALID_VALUE, "there is no option \"%s\", only %s", key,
			 buffer_text(&known));
}

bool module_take_options(const struct module_setting *settings, json_t *options,
			 struct error *error)
{
	const char *key;
	json_t *value;

	json_object_foreach(options, key, value) {
		if (!take(settings, key, json_string_value(value), error))
			return false;
	}
	return true;
}

bool module_take_words(const struct module_setting *settings, char **words, struct error *error)
{
	for (; *words; words++) {
		char *value = *words;
		const char *key = strsep(&value, "=");

		if (!take(settings, key, value, error))
			return false;
	}
	return true;
}

void module_log(struct sim_panel *panel, bool from_host, const uint8_t *bytes, size_t size,
		const char *words)
{
	AUTO_BUFFER raw = { 0 };

	for (size_t i = 0; i < MIN(size, LOGGED_BYTES); i++)
		buffer_printf(&raw, "%s%02X", i ? " " : "", bytes[i]);
	if (size > LOGGED_BYTES)
		buffer_add_text(&raw, " …");
	sim_panel_log(panel, from_host, buffer_text(&raw), words);
}
