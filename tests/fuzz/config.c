/* A configuration file. */
#include "drivers/registry.h"
#include "drivers/smart/can/settings.h"
#include "json/document.h"
#include "tests/fuzz/invariants.h"

/* The lenient reader must not change what strict JSON means. */
static void require_strict_reading(struct input input)
{
	struct error error;
	json_auto_t *strict =
		json_loadb((const char *)input.data, input.size, JSON_REJECT_DUPLICATES, NULL);

	/* jansson lets a zero byte pass in some places. */
	if (!strict || memchr(input.data, '\0', input.size))
		return;

	json_auto_t *lenient = document_parse(input.data, input.size, &error);

	REQUIRE(lenient ? json_equal(strict, lenient) : strstr(error.text, "limit") != NULL);
}

static void require_apart(const struct can_config *a, const struct can_config *b)
{
	if (!a || !b || a->slcan != b->slcan || strcmp(a->device, b->device) != 0)
		return;
	REQUIRE(a->node != b->node && a->bitrate == b->bitrate);
	REQUIRE(a->host_node == 0 || (a->host_node != b->host_node && a->host_node != b->node));
}

/* Each error gives a line, in order, but for the one that says that there are too many. */
static void require_sound_errors(const struct error_list *errors)
{
	unsigned long last_line = 1;

	REQUIRE(errors->count > 0 && errors->count <= MAX_ERRORS + 1);
	for (size_t i = 0; i < MIN(errors->count, MAX_ERRORS); i++) {
		const char *text = errors->at[i].text;

		require_explained(&errors->at[i]);
		REQUIRE(strncmp(text, "line ", 5) == 0 && strtoul(text + 5, NULL, 10) >= last_line);
		last_line = strtoul(text + 5, NULL, 10);
	}
}

void fuzz_one(struct input input)
{
	AUTO_ERROR_LIST errors = { 0 };
	struct config *config =
		config_parse_all(&builtin_registry, input.data, input.size, &errors);

	require_strict_reading(input);
	if (!config) {
		require_sound_errors(&errors);
		return;
	}
	REQUIRE(errors.count == 0);
	for (size_t i = 0; i < config->display_count; i++) {
		require_sound_layout(config->displays[i], config->displays[i]->layout);
		for (size_t j = 0; j < config->display_count; j++) {
			if (i != j)
				require_apart(can_settings(config->displays[i]),
					      can_settings(config->displays[j]));
		}
	}
	config_free(config);
}
