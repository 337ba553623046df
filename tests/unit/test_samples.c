/* The table of styles says what Winstar's projects say. Skipped without SMARTDISPLAY_SAMPLES. */
#include <limits.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "config/config.h"
#include "drivers/registry.h"
#include "host/file.h"
#include "wgb/wgb.h"

static const struct {
	const char *model;
	enum item_type_id type;
	size_t number;
} exceptions[] = {
	/* The table has the pictures' 56x52, and the project a box of 52x56. */
	{ "tft-3.5", ITEM_BUTTON, 4 },
	{ "tft-3.5", ITEM_BUTTON, 5 },
	{ "tft-3.5", ITEM_TOGGLE, 4 },
	{ "tft-3.5", ITEM_TOGGLE, 5 },
	/* The project's author changed these. */
	{ "tft-7", ITEM_TEXT, 2 },
	{ "tft-7", ITEM_TEXT, 5 },
	{ "tft-7", ITEM_NUMBER, 1 },
};

static bool is_exception(const struct panel_model *model, enum item_type_id type, size_t number)
{
	for (size_t i = 0; i < ARRAY_SIZE(exceptions); i++) {
		if (strcmp(exceptions[i].model, model->name) == 0 && exceptions[i].type == type &&
		    exceptions[i].number == number)
			return true;
	}
	return false;
}

static char *describe(struct style style, const struct item_type *type)
{
	return xasprintf("%dx%d, size %d, colour %06X, alignment %d, range %d to %d", style.width,
			 style.height, style.size, (unsigned int)style.color, (int)style.align,
			 style.low, style.high ? style.high : type->highest);
}

/* Prints and counts the styles that the table calls known, and the display has otherwise. */
static int count_differences(const struct display_config *display, const struct item_type *type)
{
	const struct panel_model *model = display->model;
	int count = 0;

	for (size_t i = 0; i < style_count(model->styles, type); i++) {
		struct style known = style_get(model->styles, type, (int)i);
		struct style found = style_get(&display->styles, type, (int)i);
		AUTO_FREE char *ours = describe(known, type);
		AUTO_FREE char *theirs = describe(found, type);

		if (known.origin != STYLE_KNOWN || is_exception(model, type->id, i) ||
		    (found.origin == STYLE_CONFIGURED && strcmp(ours, theirs) == 0))
			continue;
		print_error("%s %s %zu\n  table:   %s\n  project: %s\n", model->name, type->name, i,
			    ours, found.origin == STYLE_CONFIGURED ? theirs : "none");
		count++;
	}
	return count;
}

static struct config *import_sample(const char *path)
{
	AUTO_BUFFER bytes = { 0 };
	struct error error;

	assert_true(file_read(path, WGB_MAX_BYTES, &bytes, &error));

	json_auto_t *json =
		wgb_import(bytes.data, bytes.length, &(struct wgb_options){ 0 }, &error);
	AUTO_FREE char *text = json_dumps(json, 0);

	assert_non_null(text);
	return config_parse(&builtin_registry, text, strlen(text), &error);
}

static void test_sample(void **state)
{
	const char *folder = getenv("SMARTDISPLAY_SAMPLES");
	char path[PATH_MAX];
	int differences = 0;

	snprintf(path, sizeof(path), "%s/%s", folder ? folder : "../samples", (const char *)*state);
	if (access(path, R_OK) != 0)
		skip();

	struct config *config = import_sample(path);

	assert_non_null(config);
	for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++)
		differences += count_differences(config->displays[0], item_type_get(id));
	config_free(config);
	assert_int_equal(differences, 0);
}

#define SAMPLE(file)                                                                \
	{                                                                           \
		.name = (file), .test_func = test_sample, .initial_state = (char[]) \
		{                                                                   \
			file                                                        \
		}                                                                   \
	}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SAMPLE("GUILayout.wgbp"),
		SAMPLE("SmartDisplay43GUI.wgb"),
		SAMPLE("7_Switch_Pages_CANopen.wgb"),
		SAMPLE("10_1_Industry_CustomCAN.wgb"),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
