/* Notifications on the Smart Displays' true sizes. */
#include "screen/message.h"
#include "tests/unit/overlay_rig.h"

#define WHITE 0xFFFFFF
#define TEN_TIMES(text) text text text text text text text text text text
#define LONG_TEXT TEN_TIMES(TEN_TIMES("The washing is done. "))

static const char *const texts[] = {
	"Hi",
	"The washing is done, and the dryer is free",
	"WARNING: WATER IN THE MAIN BILGE, PUMP NOW",
	"Donaudampfschifffahrtsgesellschaftskapitänsmütze verloren",
	"洗衣机已经洗好了，请把衣服拿出来晾干。玄関のドアが開いています",
	"one\r\ntwo\n\n  three\tfour  ",
	TEN_TIMES(TEN_TIMES("WWWWW")),
	TEN_TIMES(TEN_TIMES("iiiiiiiiii")),
	TEN_TIMES(TEN_TIMES("温度温度")),
	LONG_TEXT,
};

struct shown {
	struct config *file;
	const struct display_config *config;
	struct overlay *overlay;
	const struct item *lines;
	size_t count;
	bool cut;
};

static void shown_release(struct shown *shown)
{
	free(shown->overlay);
	config_free(shown->file);
}

#define AUTO_SHOWN CLEANUP(shown_release) struct shown

static struct shown show(const char *model, const char *more, const char *text)
{
	struct shown shown = { .file = config_of(model, more) };

	shown.config = shown.file->displays[0];
	shown.overlay =
		message_lay_out(shown.config, &shown.config->notification, text, &shown.cut);
	shown.lines = shown.overlay->items;
	shown.count = shown.overlay->page.item_count;
	return shown;
}

static const char *line(const struct shown *shown, size_t number)
{
	return overlay_value(&shown->lines[number])->text;
}

static void add_without_blanks(struct buffer *buffer, const char *text)
{
	for (; *text; text++) {
		if (!strchr(" \t\r\n", *text))
			buffer_add(buffer, text, 1);
	}
}

/* The lines are the whole text, or else its start and three dots. */
static void assert_says(const struct shown *shown, const char *text)
{
	AUTO_BUFFER wanted = { 0 };
	AUTO_BUFFER said = { 0 };

	add_without_blanks(&wanted, text);
	for (size_t i = 0; i < shown->count; i++)
		add_without_blanks(&said, line(shown, i));
	if (!shown->cut) {
		assert_string_equal(buffer_text(&said), buffer_text(&wanted));
		return;
	}
	assert_string_equal(buffer_text(&said) + said.length - 3, "...");
	assert_memory_equal(buffer_text(&said), buffer_text(&wanted), said.length - 3);
}

static void test_any_text_fits_any_display(void **state UNUSED)
{
	static const char *const settings[] = {
		"",
		", 'slots': 2",
		", 'width': 200, 'height': 120",
		", 'width': 272, 'height': 480",
		", 'theme': {'text': 0}",
		", 'theme': {'text': 200}",
		", 'notify': {'style': 2}",
		", 'notify': {'x': 150, 'y': 30}",
		", 'notify': {'lines': 8, 'line_length': 50}",
		", 'theme': {'text': 0}, 'styles': {'text': [{'size': 33}]}",
		", 'theme': {'text': 0}, 'styles': {'text': [{'width': 2000, 'align': 'center'}]}",
		", 'theme': {'text': 0}, 'styles': {'text': [{'width': 2000, 'align': 'right'}]}",
	};

	for (size_t model = 0; model < ARRAY_SIZE(smart_models); model++) {
		for (size_t i = 0; i < ARRAY_SIZE(settings) * ARRAY_SIZE(texts); i++) {
			const char *text = texts[i % ARRAY_SIZE(texts)];
			AUTO_SHOWN shown =
				show(smart_models[model], settings[i / ARRAY_SIZE(texts)], text);

			assert_well_laid_out(shown.config, &shown.overlay->page);
			assert_says(&shown, text);
		}
	}
}

static void test_the_default_is_white_and_has_room_for_a_sentence(void **state UNUSED)
{
	for (size_t model = 0; model < ARRAY_SIZE(smart_models); model++) {
		AUTO_SHOWN shown = show(smart_models[model], "", texts[1]);
		struct style style = style_of(shown.config, shown.lines);

		assert_false(shown.cut);
		assert_int_equal(style.color, WHITE);
		assert_int_equal(shown.overlay->page.background, shown.config->theme.background);
	}
}

static void test_the_4_3_has_24_pixels_on_blue_with_width_to_spare(void **state UNUSED)
{
	AUTO_SHOWN shown = show("tft-4.3", "", TEN_TIMES("WWW"));

	assert_int_equal(style_of(shown.config, shown.lines).size, 24);
	assert_int_equal(shown.overlay->page.background, 1);
	/* A W is 23 pixels wide, so 19 would fit between the margins. */
	assert_int_equal(strlen(line(&shown, 0)), 17);
	assert_int_equal(shown.lines[0].y + shown.lines[1].y + 29, 272);
}

static void test_the_theme_is_followed(void **state UNUSED)
{
	AUTO_SHOWN shown = show("tft-4.3", ", 'theme': {'background': 6, 'text': 2}", "a\nb");

	assert_int_equal(shown.overlay->page.background, 6);
	assert_int_equal(shown.lines[0].style, 2);
	assert_int_equal(shown.lines[1].y - shown.lines[0].y, 20);
}

static void test_each_key_is_obeyed(void **state UNUSED)
{
	AUTO_SHOWN shown = show("tft-4.3",
				", 'notify': {'x': 7, 'y': 9, 'style': 1, 'background': 3,"
				" 'lines': 2, 'line_length': 11, 'line_height': 50}",
				LONG_TEXT);

	assert_int_equal(shown.overlay->page.background, 3);
	assert_int_equal(shown.count, 2);
	assert_string_equal(line(&shown, 0), "The washing");
	assert_string_equal(line(&shown, 1), "is done....");
	assert_int_equal(shown.lines[1].style, 1);
	assert_int_equal(shown.lines[1].x, 7);
	assert_int_equal(shown.lines[1].y, 59);
}

static void test_what_is_left_out_follows_what_is_given(void **state UNUSED)
{
	AUTO_SHOWN styled = show("tft-4.3", ", 'notify': {'style': 0}", LONG_TEXT);
	AUTO_SHOWN themed =
		show("tft-4.3", ", 'notify': {'style': 0}, 'theme': {'background': 2}", "a");
	AUTO_SHOWN close = show("tft-4.3", ", 'notify': {'line_height': 22}", LONG_TEXT);
	AUTO_SHOWN low = show("tft-4.3", ", 'notify': {'y': 200}", LONG_TEXT);

	assert_int_equal(styled.overlay->page.background, -1);
	assert_int_equal(styled.lines[1].y - styled.lines[0].y, 66);
	assert_int_equal(themed.overlay->page.background, 2);
	assert_int_equal(close.lines[0].style, 5);
	assert_well_laid_out(close.config, &close.overlay->page);
	assert_int_equal(low.count, 2);
}

static void test_an_area_too_small_for_a_word_still_shows_the_cut(void **state UNUSED)
{
	AUTO_SHOWN shown =
		show("tft-4.3", ", 'notify': {'lines': 2, 'line_length': 2}", "Doorbell");
	AUTO_SHOWN tiny = show("tft-7", ", 'width': 1, 'height': 1", "Doorbell");

	assert_string_equal(line(&shown, 0), "Do");
	assert_string_equal(line(&shown, 1), "..");
	assert_int_equal(tiny.count, 1);
	assert_string_equal(line(&tiny, 0), ".");
}

static void test_a_line_fits_the_text_object_in_any_encoding(void **state UNUSED)
{
	AUTO_SHOWN shown = show("tft-7", ", 'styles': {'text': [{}, {}, {}, {}, {}, {'size': 10}]}",
				TEN_TIMES("温度温度"));

	assert_int_equal(strlen(line(&shown, 0)), 99);
}

static void test_the_page_gets_its_background_back(void **state UNUSED)
{
	struct rig *rig = rig_new_online(
		SIM_CURRENT, "'theme': {'background': 4}, 'pages': [{'background': 2}]", "");

	assert_true(rig_run(rig, screen_notify, LONG_TEXT));
	rig_settle(rig);
	assert_contains(buffer_text(&rig_log), "a notification was cut");
	assert_int_equal(sim_display_screen(rig->display)->background, 4);
	assert_int_equal(screen_background(rig->screen), 2);
	rig_wait(rig, SECONDS(6));
	assert_int_equal(sim_display_screen(rig->display)->background, 2);
	rig_free(rig);
}

static void test_a_word_that_fits_its_box_is_not_split(void **state UNUSED)
{
	AUTO_SHOWN shown = show("tft-10.1", "", "Temperature warning");

	assert_int_equal(shown.count, 2);
	assert_string_equal(line(&shown, 0), "Temperature");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_any_text_fits_any_display),
		cmocka_unit_test(test_the_default_is_white_and_has_room_for_a_sentence),
		cmocka_unit_test(test_the_4_3_has_24_pixels_on_blue_with_width_to_spare),
		cmocka_unit_test(test_the_theme_is_followed),
		cmocka_unit_test(test_each_key_is_obeyed),
		cmocka_unit_test(test_what_is_left_out_follows_what_is_given),
		cmocka_unit_test(test_an_area_too_small_for_a_word_still_shows_the_cut),
		cmocka_unit_test(test_a_line_fits_the_text_object_in_any_encoding),
		cmocka_unit_test(test_the_page_gets_its_background_back),
		cmocka_unit_test(test_a_word_that_fits_its_box_is_not_split),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
