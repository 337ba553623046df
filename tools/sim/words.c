#include "tools/sim/words.h"

#include <string.h>
#include <strings.h>

#include "util/buffer.h"

static bool refuse(const char *word, const char *what, const char *wanted, struct error *error)
{
	if (!word)
		return error_set(error, ERROR_INVALID_VALUE, "%s is missing: give %s", what,
				 wanted);
	return error_set(error, ERROR_INVALID_VALUE, "%s must be %s, not \"%s\"", what, wanted,
			 word);
}

bool word_to_int(const char *word, const char *what, int low, int high, int *out,
		 struct error *error)
{
	char *end = NULL;
	long long number = word ? strtoll(word, &end, strncasecmp(word, "0x", 2) ? 10 : 16) : 0;

	if (end && end != word && *end == '\0' && number >= low && number <= high) {
		*out = (int)number;
		return true;
	}

	AUTO_FREE char *wanted = xasprintf("a whole number from %d to %d", low, high);

	return refuse(word, what, wanted, error);
}

bool word_to_choice(const char *word, const char *what, const char *const *choices, int *out,
		    struct error *error)
{
	AUTO_BUFFER wanted = { 0 };

	for (int i = 0; choices[i]; i++) {
		if (word && strcasecmp(word, choices[i]) == 0) {
			*out = i;
			return true;
		}
		if (i > 0)
			buffer_add_text(&wanted, choices[i + 1] ? ", " : " or ");
		buffer_add_text(&wanted, choices[i]);
	}
	return refuse(word, what, buffer_text(&wanted), error);
}

bool word_to_switch(const char *word, const char *what, bool *out, struct error *error)
{
	static const char *const choices[] = { "yes", "no", NULL };
	int choice = 0;

	if (!word_to_choice(word, what, choices, &choice, error))
		return false;
	*out = choice == 0;
	return true;
}

json_t *words_to_options(char **words, struct error *error)
{
	json_auto_t *options = json_object();

	for (; *words; words++) {
		const char *equals = strchr(*words, '=');

		if (!equals || json_object_setn_new(options, *words, (size_t)(equals - *words),
						    json_string(equals + 1)) < 0) {
			refuse(*words, "an option", "KEY=VALUE", error);
			return NULL;
		}
	}
	return json_incref(options);
}

bool words_split(char *text, const char *separators, char *words[MAX_WORDS], struct error *error)
{
	char *rest = NULL;

	/* The last few stay NULL, so that a command may look at arguments that were left out. */
	memset(words, 0, MAX_WORDS * sizeof(char *));
	for (size_t i = 0; i < MAX_WORDS - 8; i++) {
		words[i] = strtok_r(i == 0 ? text : NULL, separators, &rest);
		if (!words[i])
			return true;
	}
	return error_set(error, ERROR_INVALID_VALUE, "too many words");
}
