/* The table of styles, and the keys "styles" and "theme" that override it. */
#include "drivers/registry.h"
#include "layout/style_tables.h"
#include "tests/unit/rig.h"

#define WHITE 0xFFFFFF
#define ITEM(keys) "'pages': [{'items': [{'name': 'a', " keys "}]}]"
#define AUTO_CONFIG CLEANUP(free_config) struct config

static void free_config(struct config **config)
{
	config_free(*config);
}

static struct config *parse(const char *settings, struct error_list *errors)
{
	AUTO_FREE char *text = xasprintf(
		"{'displays': {'a': {'model': 'tft-4.3', 'can': {'interface': 'a'}, %s}}}",
		settings);
	AUTO_FREE char *json = rig_quote(text);

	return config_parse_all(&builtin_registry, json, strlen(json), errors);
}

static struct config *parse_valid(const char *settings)
{
	AUTO_ERROR_LIST errors = { 0 };
	struct config *config = parse(settings, &errors);

	if (!config)
		fail_msg("%s", errors.at[0].text);
	return config;
}

static struct style style_of(const struct config *config, enum item_type_id id, int number)
{
	return style_get(&config->displays[0]->styles, item_type_get(id), number);
}

static void assert_box(struct style style, int width, int height, enum style_origin origin)
{
	assert_int_equal(style.width, width);
	assert_int_equal(style.height, height);
	assert_int_equal(style.origin, origin);
}

static void assert_usable(const struct panel_model *model, const struct item_type *type)
{
	int count = (int)style_count(model->styles, type);

	for (int number = 0; number <= count; number++) {
		struct style style = style_get(model->styles, type, number);

		assert_true(style.height > 0);
		assert_true(item_type_is_written(type) ? style.size > 0 : style.width > 0);
		assert_true(style.size <= style.height);
		assert_true(style.high == 0 || style.low < style.high);
		assert_true(number < count || style.origin == STYLE_ESTIMATED);
	}
	if (count > 0)
		assert_true(model->theme.styles[type->id] < count);
}

static void test_every_style_of_every_model_has_a_size(void **state UNUSED)
{
	const struct panel_model *model;

	for (size_t i = 0; (model = panel_model_at(i)); i++) {
		assert_int_equal(model->styles != NULL, model->has_project);
		for (enum item_type_id id = 0; model->styles && id < ITEM_TYPE_COUNT; id++)
			assert_usable(model, item_type_get(id));
	}
}

static void test_an_unknown_style_is_an_estimate(void **state UNUSED)
{
	AUTO_CONFIG *config = parse_valid("'styles': {}");

	assert_box(style_of(config, ITEM_GAUGE, 6), 272, 272, STYLE_KNOWN);
	assert_box(style_of(config, ITEM_GAUGE, 7), 160, 160, STYLE_ESTIMATED);
	assert_box(style_of(config, ITEM_TEXT, 0), 0, 66, STYLE_KNOWN);
	assert_box(style_of(config, ITEM_RING, UINT16_MAX), 48, 48, STYLE_ESTIMATED);
}

static void test_the_width_of_a_text(void **state UNUSED)
{
	const struct style style = { .size = 100 };

	assert_int_equal(style_text_width(&styles_tft_4_3, &style, ""), 0);
	assert_int_equal(style_text_width(&styles_tft_4_3, &style, "Wi0"), 94 + 22 + 56);
	assert_int_equal(style_text_width(&styles_tft_4_3, &style, "é厨"), 56 + 100);
	assert_int_equal(style_text_width(&styles_tft_7, &style, "厨"), 105);
}

static void test_styles_override_only_what_they_give(void **state UNUSED)
{
	AUTO_CONFIG *config = parse_valid(
		"'styles': {'slider': [{}, {'width': 9}, {'width': 8, 'height': 7}, {}],"
		"'text': [{'color': 'white'}, {'size': 30, 'align': 'right'}],"
		"'clock': [{'size': 10}, {'size': 24}]}");
	AUTO_CONFIG *other = parse_valid("'label': 'Other'");

	assert_box(style_of(config, ITEM_SLIDER, 0), 190, 51, STYLE_KNOWN);
	assert_box(style_of(config, ITEM_SLIDER, 1), 9, 40, STYLE_KNOWN);
	assert_box(style_of(config, ITEM_SLIDER, 2), 8, 7, STYLE_CONFIGURED);
	assert_box(style_of(config, ITEM_SLIDER, 3), 190, 51, STYLE_ESTIMATED);
	assert_int_equal(style_of(config, ITEM_TEXT, 0).color, WHITE);
	assert_int_equal(style_of(config, ITEM_TEXT, 0).size, 55);
	assert_box(style_of(config, ITEM_TEXT, 1), 0, 36, STYLE_CONFIGURED);
	assert_int_equal(style_of(config, ITEM_TEXT, 1).align, ALIGN_RIGHT);
	assert_int_equal(style_of(config, ITEM_TEXT, 5).size, 16);
	/* A box goes with its font. */
	assert_box(style_of(config, ITEM_CLOCK, 0), 0, 12, STYLE_CONFIGURED);
	assert_int_equal(style_of(config, ITEM_CLOCK, 1).width,
			 style_of(other, ITEM_CLOCK, 1).width);
	assert_box(style_of(other, ITEM_SLIDER, 1), 212, 40, STYLE_KNOWN);
}

static void test_toggles_follow_buttons_unless_they_have_their_own(void **state UNUSED)
{
	AUTO_CONFIG *shared = parse_valid("'styles': {'button': [{'width': 9}]}");
	AUTO_CONFIG *own =
		parse_valid("'styles': {'button': [{'width': 9}], 'toggle': [{'width': 8}]}");

	assert_int_equal(style_of(shared, ITEM_TOGGLE, 0).width, 9);
	assert_int_equal(style_of(own, ITEM_TOGGLE, 0).width, 8);
	assert_int_equal(style_of(own, ITEM_BUTTON, 0).width, 9);
}

static void test_a_theme_overrides_only_what_it_gives(void **state UNUSED)
{
	AUTO_CONFIG *config = parse_valid("'theme': {'background': 3, 'caption': 2, 'toggle': 6}");
	const struct display_config *display = config->displays[0];

	assert_int_equal(display->theme.background, 3);
	assert_int_equal(display->theme.caption, 2);
	assert_int_equal(display->theme.styles[ITEM_TOGGLE], 6);
	assert_int_equal(display->theme.title, display->model->theme.title);
	assert_int_equal(display->theme.styles[ITEM_TEXT], display->model->theme.styles[ITEM_TEXT]);
}

static void test_the_range_of_a_style_is_the_default(void **state UNUSED)
{
	static const struct {
		const char *settings;
		int min, max, raw_min, raw_max;
	} examples[] = {
		{ ITEM("'type': 'gauge'"), 0, 100, 0, 100 },
		/* The model's table changes no item, so a released configuration means what it
		   meant. */
		{ ITEM("'type': 'gauge', 'style': 6"), 0, 100, 0, 100 },
		{ ITEM("'type': 'gauge', 'style': 6, 'max': 5000"), 0, 5000, 0, 100 },
		{ "'styles': {'gauge': [{'range': [0, 160]}]}," ITEM(
			  "'type': 'gauge', 'max': 5000"),
		  0, 5000, 0, 160 },
		{ ITEM("'type': 'gauge', 'style': 6, 'range': [0, 80]"), 0, 100, 0, 80 },
		{ "'styles': {'gauge': [{'range': [20, 60]}]}," ITEM("'type': 'gauge'"), 20, 60, 20,
		  60 },
		{ "'styles': {'gauge': [{'range': [20, 60]}]}," ITEM("'type': 'gauge', 'style': 9"),
		  0, 100, 0, 100 },
		{ "'styles': {'number': [{'range': [1, 999]}]}," ITEM("'type': 'number'"), 1, 999,
		  1, 999 },
		/* A stored page's project chooses the style, so 0 is no default there. */
		{ "'styles': {'gauge': [{'range': [20, 60]}]}, 'pages': [{'stored': 1, 'items': "
		  "[{'name': 'a', 'type': 'gauge'}]}]",
		  0, 100, 0, 100 },
		{ "'styles': {'gauge': [{'range': [20, 60]}]}, 'pages': [{'stored': 1, 'items': "
		  "[{'name': 'a', 'type': 'gauge', 'style': 0}]}]",
		  20, 60, 20, 60 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		AUTO_CONFIG *config = parse_valid(examples[i].settings);
		const struct item *item = config->displays[0]->layout->items;

		assert_int_equal(item->min, examples[i].min);
		assert_int_equal(item->max, examples[i].max);
		assert_int_equal(item->raw_min, examples[i].raw_min);
		assert_int_equal(item->raw_max, examples[i].raw_max);
	}
}

static void test_a_range_in_the_table_that_is_not_used_is_warned_of(void **state UNUSED)
{
	static const struct {
		const char *settings;
		bool warned;
	} examples[] = {
		{ ITEM("'type': 'gauge', 'style': 6, 'max': 5000"), true },
		{ ITEM("'type': 'gauge', 'style': 6, 'max': 5000, 'range': [0, 100]"), false },
		{ ITEM("'type': 'gauge', 'style': 6"), false },
		{ ITEM("'type': 'gauge', 'max': 5000"), false },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		rig_capture_log();
		config_free(parse_valid(examples[i].settings));
		assert_int_equal(strstr(buffer_text(&rig_log), "give \"range\": [0, 160]") != NULL,
				 examples[i].warned);
	}
}

static void test_capitals_and_accents_beyond_ascii_have_their_widths(void **state UNUSED)
{
	const struct style_table table = { .font_width = 100 };
	const struct style style = { .size = 24 };

	assert_int_equal(style_text_width(&table, &style, "ÖДΩ"),
			 style_text_width(&table, &style, "OOO"));
	assert_int_equal(style_text_width(&table, &style, "u\u0308"),
			 style_text_width(&table, &style, "u"));
}

static void test_a_mistake_is_one_error(void **state UNUSED)
{
	static const char *const examples[][2] = {
		{ "'styles': []", "styles: expected an object" },
		{ "'styles': {'guage': []}", "did you mean \"gauge\"?" },
		{ "'styles': {'pwm': []}", "styles.pwm: unknown key" },
		{ "'styles': {'button': {}}", "styles.button: expected a list" },
		{ "'styles': {'button': [7]}", "styles.button[0]: expected an object" },
		{ "'styles': {'button': [{'width': 0}]}",
		  "button[0].width: must be a whole number" },
		{ "'styles': {'button': [{'size': 9}]}", "a button has no use for this" },
		{ "'styles': {'indicator': [{'range': [0, 9]}]}",
		  "an indicator has no use for this" },
		{ "'styles': {'gauge': [{'range': [9, 9]}]}", "must be [low, high]" },
		{ "'styles': {'text': [{'color': 'pink'}]}", "is not a colour" },
		{ "'theme': {'titel': 1}", "did you mean \"title\"?" },
		{ "'theme': {'background': 256}", "from 0 to 255" },
		{ "'theme': 'dark'", "theme: expected an object" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		AUTO_ERROR_LIST errors = { 0 };

		assert_null(parse(examples[i][0], &errors));
		assert_contains(errors.at[0].text, examples[i][1]);
		assert_int_equal(errors.count, 1);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_every_style_of_every_model_has_a_size),
		cmocka_unit_test(test_an_unknown_style_is_an_estimate),
		cmocka_unit_test(test_the_width_of_a_text),
		cmocka_unit_test(test_styles_override_only_what_they_give),
		cmocka_unit_test(test_toggles_follow_buttons_unless_they_have_their_own),
		cmocka_unit_test(test_a_theme_overrides_only_what_it_gives),
		cmocka_unit_test(test_the_range_of_a_style_is_the_default),
		cmocka_unit_test(test_a_range_in_the_table_that_is_not_used_is_warned_of),
		cmocka_unit_test(test_capitals_and_accents_beyond_ascii_have_their_widths),
		cmocka_unit_test(test_a_mistake_is_one_error),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
