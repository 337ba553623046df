/* What cards say and do. test_card_layouts.c has what holds for all of them. */
#include "drivers/registry.h"
#include "tests/unit/card_rig.h"

#define CARD(name, type, keys) "{'name': '" name "', 'type': '" type "'" keys "}, "
#define TOGGLES(a, b, c) CARD(a, "toggle", "") CARD(b, "toggle", "") CARD(c, "toggle", "")
#define SIX_TOGGLES TOGGLES("a", "b", "c") TOGGLES("d", "e", "f")
#define TEXTS(a, b, c) CARD(a, "text", "") CARD(b, "text", "") CARD(c, "text", "")
#define NINE_TEXTS TEXTS("a", "b", "c") TEXTS("d", "e", "f") TEXTS("g", "h", "i")
#define TARGET(keys) \
	CARD("target", "stepper", ", 'min': 5, 'max': 25, 'step': 0.5, 'unit': '°C'" keys)
#define MODE(keys) CARD("mode", "select", ", 'options': ['off', 'eco', 'none']" keys)

static const struct item *item_of(const struct rig *rig, const char *name)
{
	return layout_find_item(screen_layout(rig->screen), name);
}

static void test_a_caption_writes_the_value_as_people_read_it(void **state UNUSED)
{
	static const char *const examples[][3] = {
		{ CARD("x", "gauge", ", 'unit': 'W', 'max': 5000"), "1240", "X: 1240 W" },
		{ CARD("x", "gauge", ", 'unit': 'W'"), "2500", "X: 2500 W" },
		{ CARD("x", "gauge", ", 'source': 't'"), "-3.14159", "X: -3.14" },
		{ CARD("x", "gauge", ", 'source': 't'"), "0.001234", "X: 0.00123" },
		{ CARD("x", "gauge", ", 'source': 't'"), "99.999", "X: 100" },
		{ CARD("x", "gauge", ", 'format': '{:.1f} kn'"), "6.28", "X: 6.3 kn" },
		{ CARD("x", "number", ", 'source': 't', 'unit': '°C'"), "-2.5", "X: -2.5 °C" },
		{ CARD("x", "number", ""), "-1234567.891", "X: -1234567.89" },
		{ CARD("x", "text", ", 'unit': '°C'"), "21.50", "X: 21.50 °C" },
		{ CARD("x", "text", ", 'unit': '°C'"), "frost", "X: frost" },
		{ CARD("x", "text", ", 'unit': 'V', 'format': '{:.1f} V'"), "12", "X: 12.0 V" },
		{ CARD("x", "text", ", 'label': '{} %s'"), "{:d} %n", "{} %s: {:d} %n" },
		{ CARD("x", "text", ", 'show_label': false"), "Welcome", "Welcome" },
		{ CARD("x", "toggle", ""), "ON", "X: On" },
		{ CARD("x", "toggle", ", 'show_value': false"), "ON", "X" },
		{ CARD("x", "indicator", ", 'words': {'true': 'Open'}"), "ON", "X: Open" },
		{ CARD("x", "multistate", ", 'words': {'2': 'Fair'}"), "2", "X: Fair" },
		{ CARD("x", "stepper", ", 'step': 0.5"), "21", "X: 21.0" },
		{ CARD("x", "select", ", 'options': ['Eco', 7]"), "eco", "X: Eco" },
		{ CARD("x", "select", ", 'options': ['a'], 'source': 't'"), "boost", "X: boost" },
		{ CARD("x", "text", ", 'label': 'The lamp in the far corner of the big garden 2'"),
		  "1234.5", "The lamp in the far corner... 2: 1234.5" },
		{ CARD("x", "text", ", 'label': 'Radio'"),
		  "A title that is much too long for any line of it",
		  "Radio: A title that is much too long fo..." },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		AUTO_FREE char *settings = xasprintf(SMALL_TFT CARDS("%s"), examples[i][0]);
		AUTO_FREE char *expected = xasprintf("Home|%s|", examples[i][2]);
		struct rig *rig = rig_new(settings);

		(item_of(rig, "x")->source.topic ? rig_feed : rig_set)(rig, "x", examples[i][1]);
		assert_contains(view_words(rig), expected);
		rig_restart(rig, NULL);
		assert_contains(view_words(rig), expected);
		rig_free(rig);
	}
}

static void test_what_is_not_known_shows_as_dashes(void **state UNUSED)
{
	struct rig *rig = rig_new(SMALL_TFT "'decimal': ',', " CARDS(
		CARD("amps", "progress",
		     ", 'min': -50, 'max': 50, 'source': {'topic': 't', 'stale_after': 9}")
			CARD("lamp", "toggle", ", 'source': 'u'")
				CARD("unset", "progress", ", 'min': -9")));

	assert_string_equal(view_words(rig), "Home|Amps: --|Lamp: --|Unset: --|");
	assert_int_equal(screen_raw(rig->screen, item_of(rig, "amps")), 0);
	assert_int_equal(screen_raw(rig->screen, item_of(rig, "unset")), 0);
	rig_feed(rig, "amps", "12.5");
	rig_feed(rig, "lamp", "ON");
	rig_set(rig, "unset", "0");
	assert_string_equal(view_words(rig), "Home|Amps: 12,5|Lamp: On|Unset: 0|");
	rig_feed(rig, "lamp", "unavailable");
	rig_wait(rig, SECONDS(9));
	assert_string_equal(view_words(rig), "Home|Amps: --|Lamp: --|Unset: 0|");
	assert_int_equal(screen_raw(rig->screen, item_of(rig, "amps")), 0);
	assert_string_equal(rig_value(rig, "lamp"), "OFF");
	rig_free(rig);
}

static void test_each_value_of_a_row_keeps_its_place(void **state UNUSED)
{
	struct rig *rig = rig_new(SMALL_TFT CARDS("{'label': 'Tanks', 'row': [" CARD(
		"a", "number", "") CARD("b", "number", "") CARD("c", "number", "") "]}"));

	assert_string_equal(view_words(rig), "Home|Tanks: --|");
	rig_set(rig, "c", "7");
	assert_string_equal(view_words(rig), "Home|Tanks: --  --  7|");
	rig_free(rig);
}

static void test_a_stepper_between_two_steps_goes_to_the_next(void **state UNUSED)
{
	struct rig *rig = rig_new(CARDS(CARD("x", "stepper", ", 'value': 21.5")));

	tap_words(rig, "+");
	assert_string_equal(rig_value(rig, "x"), "22");
	rig_wait(rig, SECONDS(1));
	rig_set(rig, "x", "21.4");
	tap_words(rig, "-");
	assert_string_equal(rig_value(rig, "x"), "21");
	rig_free(rig);
}

static void test_a_control_with_a_source_expects_an_answer(void **state UNUSED)
{
	struct rig *rig = rig_new(SMALL_TFT CARDS(CARD("level", "slider", ", 'source': 't'")));

	screen_report_touch(rig->screen, "level", 0);
	assert_string_equal(view_words(rig), "Home|Level: 0|");
	rig_wait(rig, SECONDS(4));
	assert_string_equal(view_words(rig), "Home|Level: --|");
	rig_feed(rig, "level", "30");
	screen_report_touch(rig->screen, "level", 80);
	assert_string_equal(view_words(rig), "Home|Level: 80|");
	rig_wait(rig, SECONDS(4));
	assert_string_equal(view_words(rig), "Home|Level: 30|");
	rig_free(rig);
}

static void test_a_slider_gets_a_round_step_that_reaches_both_ends(void **state UNUSED)
{
	static const struct {
		double min, max, step;
	} examples[] = { { 0, 100, 1 },	 { 15, 25, 0.5 }, { 0, 254, 2 },  { 0, 255, 1 },
			 { 0, 1, 0.05 }, { 0, 5000, 50 }, { -20, 40, 1 }, { 2700, 6500, 20 } };

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		AUTO_FREE char *settings =
			xasprintf(CARDS(CARD("x", "slider", ", 'min': %g, 'max': %g")),
				  examples[i].min, examples[i].max);
		struct rig *rig = rig_new(settings);

		assert_true(item_of(rig, "x")->step == examples[i].step);
		rig_free(rig);
	}
}

static void test_a_stepper_settles_once_after_its_presses(void **state UNUSED)
{
	struct rig *rig =
		rig_new(SMALL_TFT CARDS(TARGET(", 'value': 24, 'on_settle': {'publish': 's'}")));

	tap_words(rig, "+ + + -");
	assert_events(
		rig,
		"target=24.5 target:change target=25 target:change target=24.5 target:change ");
	assert_contains(view_words(rig), "Target: 24.5 °C");
	rig_wait(rig, SECONDS(1));
	assert_events(rig, "s<-24.5 ");
	rig_free(rig);
}

static void test_a_select_goes_round_its_options(void **state UNUSED)
{
	struct rig *rig = rig_new(SMALL_TFT CARDS(
		MODE(", 'on_settle': {'publish': {'topic': 's', 'map': {'none': 0}}}")));

	tap_words(rig, "Next Next");
	rig_wait(rig, SECONDS(1));
	assert_events(rig, "mode=eco mode:change mode=none mode:change s<-0 ");
	tap_words(rig, "Next");
	assert_string_equal(rig_value(rig, "mode"), "off");
	assert_false(rig_set(rig, "mode", "boost"));
	assert_string_equal(rig->error.text, "mode: \"boost\" is not one of off, eco, none");
	assert_true(rig_set(rig, "mode", "ECO"));
	rig_restart(rig, NULL);
	assert_string_equal(rig_value(rig, "mode"), "eco");
	rig_restart(rig, SMALL_TFT CARDS(CARD("mode", "select", ", 'options': ['day', 'night']")));
	assert_string_equal(rig_value(rig, "mode"), "day");
	assert_string_equal(buffer_text(&rig_log), "");
	rig_free(rig);
}

static void test_a_model_without_the_type_draws_what_it_has(void **state UNUSED)
{
	static const char *const examples[][3] = {
		{ WF57M, "gauge", "progress" },
		{ WF57M, "checkbox", "toggle" },
		{ WF57M, "vslider", "slider" },
		{ SMALL_TFT, "graph", "progress" },
		{ SMART("oled-3.55"), "slider", "stepper" },
		{ CELL_OLED, "battery", "progress" },
		{ CELL_OLED, "toggle", "toggle" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		AUTO_FREE char *settings =
			xasprintf("%s" CARDS(CARD("x", "%s", "")), examples[i][0], examples[i][1]);
		struct rig *rig = rig_new(settings);

		assert_string_equal(item_of(rig, "x")->type->name, examples[i][2]);
		rig_free(rig);
	}
}

static void test_a_style_with_a_range_leaves_the_limits_alone(void **state UNUSED)
{
	struct rig *rig =
		rig_new(SMART("tft-7") CARDS(CARD("x", "thermometer", ", 'style': 1, 'max': 40")));

	rig_set(rig, "x", "40");
	assert_int_equal(screen_raw(rig->screen, item_of(rig, "x")), 113);
	assert_string_equal(buffer_text(&rig_log), "");
	rig_free(rig);
}

static void test_the_slots_are_used_well(void **state UNUSED)
{
	static const char *const examples[][2] = {
		{ CARDS(NINE_TEXTS), "Home  1/2|>|A: --|B: --|C: --|D: --|E: --|F: --|G: --|" },
		{ CARDS(SIX_TOGGLES), "Home  1/2|>|A: Off|B: Off|C: Off|" },
		{ CARDS(TOGGLES("a", "b", "c") CARD("d", "toggle", "")),
		  "Home|A: Off|B: Off|C: Off|D: Off|" },
		{ CARDS(TOGGLES("a", "b", "c") CARD("d", "toggle", "") CARD("e", "toggle", "")),
		  "A: Off|B: Off|C: Off|D: Off|E: Off|" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		AUTO_FREE char *settings = xasprintf(SMALL_TFT "%s", examples[i][0]);
		struct rig *rig = rig_new(settings);

		assert_string_equal(view_words(rig), examples[i][1]);
		rig_free(rig);
	}
}

static void test_cards_that_fit_one_page_only_below_buttons_get_none(void **state UNUSED)
{
	struct rig *rig = rig_new(SMART("tft-3.5") "'pages': [{'label': 'L', 'cards': [" CARD(
		"a", "multistate", "") CARD("b", "vslider", "") "]}]");

	assert_string_equal(view_words(rig), "L|A|--|B|0|");
	rig_free(rig);
}

static void test_the_pieces_of_a_row_share_a_page(void **state UNUSED)
{
	struct rig *rig = rig_new(CELL_OLED CARDS(CARD("a", "text", "") "{'row': [" CARD(
		"b", "number", "") CARD("c", "number", "") "]}"));

	assert_ptr_not_equal(item_of(rig, "a")->page, item_of(rig, "b")->page);
	assert_ptr_equal(item_of(rig, "b")->page, item_of(rig, "c")->page);
	rig_free(rig);
}

static void test_what_the_layout_adds_is_known_only_to_the_panel(void **state UNUSED)
{
	struct rig *rig = rig_new(SMALL_TFT CARDS(SIX_TOGGLES));

	assert_false(rig_set(rig, "a_caption", "x"));
	assert_int_equal(rig->error.code, ERROR_UNKNOWN_ITEM);
	tap_words(rig, ">");
	rig_set(rig, "d", "ON");
	assert_events(rig, "d=ON ");
	assert_null(strstr(buffer_text(&rig->journal), "caption"));
	assert_null(strstr(buffer_text(&rig->journal), "next"));
	rig_restart(rig, NULL);
	assert_string_equal(view_words(rig), "Home  2/2|>|D: On|E: Off|F: Off|");
	rig_free(rig);
}

static void test_a_turn_between_like_pages_needs_no_configure_mode(void **state UNUSED)
{
	static const enum sim_generation generations[] = { SIM_CURRENT, SIM_2020 };

	for (size_t i = 0; i < ARRAY_SIZE(generations); i++) {
		struct rig *rig = rig_new_online(generations[i], SMALL_TFT CARDS(SIX_TOGGLES), "");

		rig_set(rig, "e", "ON");
		rig_wait(rig, SECONDS(2));
		buffer_clear(&rig->frames);
		sim_display_press(rig->display, 1);
		rig_wait(rig, MSEC(200));
		sim_display_release(rig->display, 1);
		rig_wait(rig, SECONDS(1));
		assert_string_equal(screen_page(rig->screen)->name, "home_2");
		assert_int_equal(rig_slot(rig, 6)->item.value, 1);
		assert_null(strstr(buffer_text(&rig->frames), "#2F042101"));
		assert_null(strstr(buffer_text(&rig->frames), "000#80"));
		assert_events(rig, "e=ON ");
		rig_free(rig);
	}
}

static void test_cards_follow_a_display_that_has_fewer_slots(void **state UNUSED)
{
	struct sim_options options = sim_default_options(SIM_CURRENT, 10);
	struct rig *rig = rig_new_wired(CARDS(SIX_TOGGLES), "", &options);

	assert_int_equal(screen_layout(rig->screen)->page_count, 1);
	rig_settle(rig);
	assert_int_equal(screen_layout(rig->screen)->page_count, 3);
	assert_null(strstr(buffer_text(&rig_log), "cannot be shown"));
	assert_true(rig_run(rig, screen_set_page, "home_3"));
	rig_restart(rig, NULL);
	assert_string_equal(screen_page(rig->screen)->name, "home_3");
	rig_free(rig);
}

static void test_pages_turn_by_themselves_only_where_that_does_no_harm(void **state UNUSED)
{
	static const char *const examples[][3] = {
		{ PIXEL_OLED CARDS(NINE_TEXTS), "home_2", "" },
		{ PIXEL_OLED "'idle': {'turn_after': 0}, " CARDS(NINE_TEXTS), "home", "" },
		{ PIXEL_OLED "'pages': [{'name': 'home'}, {'name': 'other'}]", "home", "" },
		{ SMALL_TFT CARDS(NINE_TEXTS), "home", "" },
		{ SMALL_TFT "'touchscreen': false, " CARDS(NINE_TEXTS), "home_2", "" },
		{ SMALL_TFT "'touchscreen': false, " CARDS(NINE_TEXTS CARD("j", "gauge", "")),
		  "home", "hall: line 1: displays.hall.pages: will not turn by themselves" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		struct rig *rig = rig_new(examples[i][0]);
		size_t saved = rig->journal.length;

		rig_wait(rig, SECONDS(6));
		assert_string_equal(screen_page(rig->screen)->name, examples[i][1]);
		assert_int_equal(rig->journal.length, saved);
		assert_int_equal(strstr(buffer_text(&rig_log), "will not turn") != NULL,
				 *examples[i][2] != 0);
		rig_free(rig);
	}
}

static void test_an_error_names_the_card(void **state UNUSED)
{
	static const char *const examples[][2] = {
		{ CARDS(CARD("a", "toggle", ", 'x': 1")),
		  "cards[0](a).x: a card has no use for this" },
		{ CARDS(CARD("a", "togle", "")), "cards[0](a).type: \"togle\" is not one of" },
		{ CARDS(CARD("a", "select", "")), "cards[0](a): \"options\" is missing" },
		{ CARDS(CARD("a", "select", ", 'options': ['x', 'x']")),
		  "(a).options: \"x\" is listed twice" },
		{ CARDS(CARD("a", "select", ", 'options': [{}]")), "(a).options: each must be" },
		{ CARDS(CARD("a", "gauge", ", 'format': '{:x}'")),
		  "cards[0](a).format: a field looks" },
		{ CARDS(CARD("a", "toggle", ", 'words': {'ON': 1}")),
		  "(a).words.ON: must be text" },
		{ CARDS(CARD("a", "pwm", "")), "cards[0](a).type: a tft-5 has no pwm output" },
		{ CARDS(CARD("a", "text", "") CARD("a", "text", "")),
		  "cards[1](a).name: page \"home\" has" },
		{ CARDS("{'row': [" CARD("a", "stepper", ", 'step': 0") "]}"),
		  "cards[0].row[0](a).step:" },
		{ CARDS("{'row': []}"), "cards[0].row: needs a list of cards" },
		{ CARDS("{'row': [{'row': []}]}"), "cards[0].row[0].row: unknown key" },
		{ CARDS(CARD("a", "button", ", 'confirm': 'Now?', 'on_long_press': {'beep': 1}")),
		  "(a).on_long_press: a button with" },
		{ CARDS("7"), "cards[0]: expected an object" },
		{ CARDS(CARD("a", "button", ", 'on_tap': {'page': 'home_2'}")),
		  "cards[0](a).on_tap.page: there is no page" },
		{ CARDS(CARD("a", "button", ", 'on_tap': {'set': {'a_label': 1}}")),
		  "cards[0](a).on_tap.set: there is no item" },
		{ CARDS(CARD("a", "text", ", 'source': 't'")),
		  "cards[0](a).source: a layout sent at run time" },
		{ CARDS(CARD("a", "stepper", ", 'on_settle': {'publish': 't'}")),
		  "cards[0](a).on_settle.publish: a layout sent" },
		{ "'pages': [{'cards': [], 'items': []}]",
		  "pages[0].items: a page with \"cards\" has no use" },
		{ "'pages': [{'items': [" CARD("a", "stepper", "") "]}]",
		  "items[0](a).type: a stepper is made of several" },
		{ "'pages': [{'items': [" CARD("a", "text", ", 'shows': 'b'") "]}]",
		  "(a).shows: there is no item \"b\"" },
		{ "'pages': [{'items': [" CARD("a", "text", ", 'shows': 'a'") "]}]",
		  "(a).shows: a text with \"shows\" cannot" },
	};
	struct rig *rig = rig_new(CARDS(""));

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		AUTO_FREE char *layout = xasprintf("{%s}", examples[i][0]);

		assert_false(rig_run(rig, screen_set_layout, layout));
		assert_contains(rig->error.text, examples[i][1]);
	}
	rig_free(rig);
}

static void test_the_limits_count_what_the_cards_add(void **state UNUSED)
{
	struct rig *rig = rig_new(SMALL_TFT CARDS(""));
	AUTO_BUFFER layout = { 0 };

	buffer_add_text(&layout, "{'pages': [{'cards': [");
	for (int i = 0; i < 300; i++)
		buffer_printf(&layout, CARD("s%d", "stepper", ""), i);
	buffer_add_text(&layout, "]}]}");
	assert_false(rig_run(rig, screen_set_layout, buffer_text(&layout)));
	assert_string_equal(rig->error.text,
			    "pages: the cards would fill 300 pages, and the limit is 256");
	rig_restart(rig, SMALL_TFT "'slots': 2, 'pages': []");
	assert_false(rig_run(rig, screen_set_layout, "{" CARDS(SIX_TOGGLES) "}"));
	assert_contains(rig->error.text, "cards[0](a): has no room");
	assert_false(rig_run(rig, screen_set_layout, "{" CARDS(CARD("a", "entry", "")) "}"));
	assert_contains(rig->error.text, "cards[0](a): needs 10 slots");
	rig_free(rig);
}

static void test_one_mistake_in_a_card_is_one_error(void **state UNUSED)
{
	AUTO_FREE char *text = rig_quote("{'displays': {'hall': {" SMALL_TFT CARDS(
		SIX_TOGGLES CARD("g", "button", ", 'lable': 'G', 'on_tap': {'page': 'home_2'}")
			CARD("h", "gaueg", ", 'format': '{}'")) "}}}");
	AUTO_ERROR_LIST errors = { 0 };

	assert_null(config_parse_all(&builtin_registry, text, strlen(text), &errors));
	assert_int_equal(errors.count, 2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_caption_writes_the_value_as_people_read_it),
		cmocka_unit_test(test_what_is_not_known_shows_as_dashes),
		cmocka_unit_test(test_each_value_of_a_row_keeps_its_place),
		cmocka_unit_test(test_a_stepper_between_two_steps_goes_to_the_next),
		cmocka_unit_test(test_a_control_with_a_source_expects_an_answer),
		cmocka_unit_test(test_a_slider_gets_a_round_step_that_reaches_both_ends),
		cmocka_unit_test(test_a_stepper_settles_once_after_its_presses),
		cmocka_unit_test(test_a_select_goes_round_its_options),
		cmocka_unit_test(test_a_model_without_the_type_draws_what_it_has),
		cmocka_unit_test(test_a_style_with_a_range_leaves_the_limits_alone),
		cmocka_unit_test(test_the_slots_are_used_well),
		cmocka_unit_test(test_cards_that_fit_one_page_only_below_buttons_get_none),
		cmocka_unit_test(test_the_pieces_of_a_row_share_a_page),
		cmocka_unit_test(test_what_the_layout_adds_is_known_only_to_the_panel),
		cmocka_unit_test(test_a_turn_between_like_pages_needs_no_configure_mode),
		cmocka_unit_test(test_cards_follow_a_display_that_has_fewer_slots),
		cmocka_unit_test(test_pages_turn_by_themselves_only_where_that_does_no_harm),
		cmocka_unit_test(test_an_error_names_the_card),
		cmocka_unit_test(test_the_limits_count_what_the_cards_add),
		cmocka_unit_test(test_one_mistake_in_a_card_is_one_error),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
