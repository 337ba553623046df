/* What stands between a finger and an item or a page. */
#include "draw/tiles.h"
#include "layout/pins.h"
#include "tests/unit/rule_rig.h"

#define WITH_FLOAT(card) CARDS(FLOAT ", " card)
#define ENABLED "'enabled': " IS_ON("float")
#define VISIBLE "'visible': " IS_ON("float")
#define PLACED(item) "'pages': [{'items': [" FLOAT ", " item "]}]"
#define PAGES(keys)                                                                        \
	"'pages': [{'name': 'home', 'cards': [{'name': 'go', 'type': 'button', 'on_tap': " \
	"{'page': 'setup'}}]}, {'name': 'setup', " keys ", 'cards': [" LAMP "]}, "         \
	"{'name': 'last', 'cards': [" FLOAT "]}]"
#define LOCKED PAGES("'pin': '0210'")
#define RIGHT_PIN "OK + + OK + OK OK"

static const char *page_of(const struct rig *rig)
{
	return screen_page(rig->screen)->name;
}

static void tap_name(struct rig *rig, const char *name)
{
	tap_item(rig, layout_find_item(screen_layout(rig->screen), name));
}

static void test_a_disabled_toggle_is_put_back(void **state UNUSED)
{
	static const char *const readings[] = { NULL, "OFF", "ON", "unknown" };
	struct rig *rig =
		rig_new_online(SIM_CURRENT,
			       PLACED("{'name': 'pump', 'type': 'toggle', 'y': 200, " ENABLED
				      ", 'on_change': " SEND("x") "}"),
			       "");

	for (size_t i = 0; i < ARRAY_SIZE(readings); i++) {
		if (readings[i])
			feed_each(rig, "float", readings[i]);
		buffer_clear(&rig->events);
		sim_display_touch(rig->display, 1, i < 3);
		rig_wait(rig, SECONDS(1));
		assert_events(rig, i == 2 ? "pump=ON pump:change t<-x " : "");
		assert_int_equal(rig_slot(rig, 1)->item.value, i >= 2);
	}
	assert_true(rig_set(rig, "pump", "OFF"));
	assert_string_equal(rig_value(rig, "pump"), "OFF");
	rig_free(rig);
}

static void test_the_buttons_of_a_disabled_card_do_nothing(void **state UNUSED)
{
	struct rig *rig =
		rig_new_running(WITH_FLOAT("{'name': 's', 'type': 'stepper', " ENABLED
					   "}, {'name': 'e', 'type': 'entry', " ENABLED "}"));

	tap_words(rig, "+ Set");
	assert_events(rig, "");
	assert_false(screen_view(rig->screen).page->is_overlay);
	feed_each(rig, "float", "ON");
	tap_words(rig, "+ Set 5");
	rig_feed(rig, "float", "OFF");
	assert_false(screen_view(rig->screen).page->is_overlay);
	assert_events(rig, "float=ON s=1 s:change float=OFF ");
	rig_free(rig);
}

static void test_a_held_button_is_released_when_a_guard_takes_it(void **state UNUSED)
{
	static const char *const guards[] = { ENABLED, VISIBLE };

	for (size_t i = 0; i < ARRAY_SIZE(guards); i++) {
		AUTO_FREE char *settings =
			xasprintf(WITH_FLOAT("{'name': 'jog', 'type': 'button', %s, "
					     "'on_press': " SEND("run") ", 'on_release': " SEND(
						     "stop") ", 'on_tap': " SEND("tap") "}"),
				  guards[i]);
		struct rig *rig = rig_new_running(settings);

		feed_each(rig, "float", "ON");
		screen_report_touch(rig->screen, "jog", 1);
		rig_feed(rig, "float", "OFF");
		assert_sent(rig, "runstop");
		screen_report_touch(rig->screen, "jog", 0);
		tap_name(rig, "jog");
		assert_events(rig, "");
		rig_free(rig);
	}
}

static size_t count_on_display(const struct rig *rig)
{
	size_t count = 0;

	for (int slot = 0; slot < MAX_SLOTS; slot++)
		count += rig_slot(rig, slot)->item.type == WIDGET_TEXT
				 ? *rig_slot(rig, slot)->text != 0
				 : rig_slot(rig, slot)->item.type != 0;
	return count;
}

static void test_a_card_comes_and_goes_with_all_its_parts(void **state UNUSED)
{
	struct rig *alone = rig_new_online(SIM_CURRENT, CARDS(FLOAT), "");
	size_t without = count_on_display(alone);

	rig_free(alone);

	struct rig *rig = rig_new_online(
		SIM_CURRENT, WITH_FLOAT("{'name': 's', 'type': 'stepper', " VISIBLE "}"), "");

	assert_int_equal(count_on_display(rig), without);
	feed_each(rig, "float", "ON unknown");
	assert_true(count_on_display(rig) >= without + 5);
	rig_restart(rig, NULL);
	rig_wait(rig, SECONDS(5));
	assert_true(count_on_display(rig) >= without + 5);
	feed_each(rig, "float", "OFF");
	assert_int_equal(count_on_display(rig), without);
	rig_free(rig);
}

static void test_flapping_does_not_keep_the_screen_black(void **state UNUSED)
{
	static const struct {
		int period_ms;
		unsigned int most_blanks; /* in a minute */
	} examples[] = { { 20, 7 }, { 400, 7 }, { 1100, 30 } };

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		struct rig *rig = rig_new_online(
			SIM_CURRENT,
			PLACED("{'name': 'g', 'type': 'gauge', 'y': 200, " VISIBLE "}"), "");
		unsigned int before = rig_counters(rig)->blanks;

		for (int flip = 0; flip < 60000 / examples[i].period_ms; flip++) {
			rig_feed(rig, "float", flip % 2 ? "OFF" : "ON");
			rig_wait(rig, MSEC(examples[i].period_ms));
		}
		assert_in_range(rig_counters(rig)->blanks - before, 1, examples[i].most_blanks);
		feed_each(rig, "float", "ON ON ON");
		assert_int_equal(rig_slot(rig, 1)->item.type, WIDGET_GAUGE);
		rig_free(rig);
	}
}

static void test_a_text_hides_at_once_and_blanks_nothing(void **state UNUSED)
{
	struct rig *rig = rig_new_online(
		SIM_CURRENT,
		PLACED("{'name': 't', 'type': 'text', 'y': 200, 'value': 'Wet', " VISIBLE "}"), "");
	unsigned int before = rig_counters(rig)->blanks;

	for (int flip = 0; flip < 6; flip++) {
		rig_feed(rig, "float", flip % 2 ? "OFF" : "ON");
		rig_wait(rig, MSEC(100));
		assert_string_equal(rig_slot(rig, 1)->text, flip % 2 ? "" : "Wet");
	}
	assert_int_equal(rig_counters(rig)->blanks, before);
	rig_free(rig);
}

static void test_any_control_can_ask_first(void **state UNUSED)
{
	static const struct {
		const char *keys;
		int raw; /* that a finger leaves on it, or else the buttons to tap */
		const char *taps;
		const char *question;
		const char *sent;
	} examples[] = {
		{ "'type': 'toggle', 'confirm': 'Sure?'", 1, NULL, "Sure?|", "ON" },
		{ "'type': 'slider', 'confirm': 'To {value}?', 'unit': '%'", 40, NULL, "To 40 %?|",
		  "40" },
		{ "'type': 'stepper', 'confirm': 'Sure?'", 0, "+ + +", "Sure? 3|", "3" },
		{ "'type': 'select', 'confirm': 'Sure?', 'options': ['a', 'b']", 0, "Next",
		  "Sure? b|", "b" },
		{ "'type': 'entry', 'confirm': 'Sure?'", 0, "Set 7 OK", "Sure? 7|", "7" },
	};

	for (size_t i = 0; i < 2 * ARRAY_SIZE(examples); i++) {
		AUTO_FREE char *settings =
			xasprintf(CARDS("{'name': 'c', %s, 'on_settle': {'publish': 't'}}"),
				  examples[i / 2].keys);
		struct rig *rig = rig_new_running(settings);
		AUTO_FREE char *before = xstrdup(view_words(rig));

		if (examples[i / 2].taps)
			tap_words(rig, examples[i / 2].taps);
		else
			screen_report_touch(rig->screen, "c", (uint16_t)examples[i / 2].raw);
		rig_wait(rig, SECONDS(1));
		assert_contains(view_words(rig), examples[i / 2].question);
		assert_events(rig, "");
		tap_words(rig, i % 2 ? "Yes" : "No");
		assert_int_equal(rig_count_events(rig, "c:change"), i % 2);
		assert_sent(rig, i % 2 ? examples[i / 2].sent : "");
		assert_int_equal(strcmp(view_words(rig), before) != 0, i % 2);
		rig_free(rig);
	}
}

static void test_a_hidden_page_is_reached_only_by_name(void **state UNUSED)
{
	struct rig *rig = rig_new_running(
		SMALL_TFT
		"'pages': [{'name': 'setup', 'hidden': true, 'cards': [{'name': 'a', 'type': "
		"'stepper'}, {'name': 'b', 'type': 'stepper'}]}, {'name': 'home', 'cards': []}]");

	assert_string_equal(page_of(rig), "home");
	assert_null(find_button(rig, ">"));
	assert_true(rig_run(rig, screen_set_page, "next"));
	assert_true(rig_run(rig, screen_set_page, "previous"));
	assert_string_equal(page_of(rig), "home");
	assert_true(rig_run(rig, screen_set_page, "setup"));
	tap_words(rig, ">");
	assert_string_equal(page_of(rig), "setup_2");
	tap_words(rig, ">");
	assert_string_equal(page_of(rig), "home");
	rig_free(rig);
}

static void test_a_pin_is_typed_on_every_model_with_touch(void **state UNUSED)
{
	for (size_t i = 0; i < 2 * ARRAY_SIZE(every_model); i++) {
		AUTO_FREE char *settings =
			xasprintf("%s%s" LOCKED, every_model[i / 2], i % 2 ? "'slots': 10, " : "");
		struct rig *rig = rig_new_running(settings);
		const struct display_config *config = screen_config(rig->screen);

		if (config->has_touch) {
			tap_name(rig, "go");
			assert_tidy(config, screen_view(rig->screen).page, config->slots);
			tap_name(rig, "lamp");
			assert_string_equal(rig_value(rig, "lamp"), "OFF");
			tap_words(rig, find_button(rig, "0") ? "0 2 9 Del 1 0" : "OK + + OK + OK");
			assert_contains(view_words(rig),
					find_button(rig, "0") ? "PIN|****_|" : "PIN|***[0]|");
			assert_string_equal(page_of(rig), "home");
			tap_words(rig, "OK");
			assert_string_equal(page_of(rig), "setup");
		}
		rig_free(rig);
	}
}

static void test_wrong_tries_take_longer_each_time(void **state UNUSED)
{
	static const int waits[] = { 2, 4, 8, 16, 32, 64, 128, 256, 512, 900, 900, 0, 2 };
	struct rig *rig = rig_new_running(SMALL_TFT LOCKED);

	for (size_t i = 0; i < ARRAY_SIZE(waits); i++) {
		AUTO_FREE char *words = xasprintf("Wrong PIN|Wait %d s|", waits[i]);

		assert_true(rig_run(rig, screen_set_page, "home"));
		tap_name(rig, "go");
		tap_words(rig, waits[i] ? "OK OK OK OK" : RIGHT_PIN);
		if (!waits[i])
			continue;
		assert_contains(view_words(rig), words);
		rig_restart(rig, NULL);
		tap_name(rig, "go");
		tap_words(rig, RIGHT_PIN);
		assert_string_equal(page_of(rig), "home");
		rig_wait(rig, SECONDS(waits[i]));
	}
	assert_contains(view_words(rig), "PIN|[0]___|");
	assert_null(strstr(buffer_text(&rig_log), "0210"));
	rig_free(rig);
}

static void test_turning_asks_for_the_pin_and_can_pass_by(void **state UNUSED)
{
	struct rig *rig = rig_new_running(SMALL_TFT LOCKED);

	tap_words(rig, "> Esc");
	assert_string_equal(page_of(rig), "last");
	tap_words(rig, "> > " RIGHT_PIN);
	assert_string_equal(page_of(rig), "setup");
	rig_free(rig);
}

static void test_a_page_with_a_pin_does_not_stay_open(void **state UNUSED)
{
	for (int way = 0; way < 7; way++) {
		struct rig *rig = rig_new_running(way == 0   ? "'idle': {'dim_after': 5}, " LOCKED
						  : way == 1 ? PAGES("'hidden': false")
							     : LOCKED);

		assert_true(rig_run(rig, screen_set_page, "setup"));
		rig_wait(rig, SECONDS(4));
		assert_string_equal(page_of(rig), "setup");
		if (way == 0 || way == 2)
			rig_wait(rig, SECONDS(way ? 56 : 1));
		else if (way == 1 || way == 3)
			rig_restart(rig, LOCKED);
		else if (way == 4)
			screen_report_offline(rig->screen);
		else if (way == 5)
			assert_true(rig_run(rig, screen_set_backlight, "OFF"));
		else
			assert_true(rig_run(
				rig, screen_set_layout,
				"{'pages': [{'name': 'home'}, {'name': 'setup', 'pin': 1234}]}"));
		assert_string_equal(page_of(rig), "home");
		rig_free(rig);
	}
}

static void test_the_timer_turns_to_no_guarded_page(void **state UNUSED)
{
	struct rig *rig = rig_new_running(
		CELL_OLED "'idle': {'turn_after': 1}, 'pages': [{'name': 'a'}, {'pin': '1234'}, "
			  "{'hidden': true}, {'name': 'b'}]");

	for (int i = 0; i < 4; i++) {
		assert_string_equal(page_of(rig), i % 2 ? "b" : "a");
		rig_wait(rig, SECONDS(1));
	}
	rig_free(rig);
}

static void test_a_layout_that_is_sent_back_keeps_its_pin(void **state UNUSED)
{
	struct rig *rig = rig_new_running(SMALL_TFT "'trusted_layouts': true, " LOCKED);
	json_auto_t *handed_out = pins_hide(screen_layout(rig->screen)->expanded);
	AUTO_FREE char *text = json_dumps(handed_out, JSON_PLAIN);

	assert_null(strstr(text, "0210"));
	assert_true(screen_set_layout(rig->screen, handed_out, &rig->error));
	rig_restart(rig, NULL);
	assert_null(screen_layout(rig->screen)->expanded);
	tap_words(rig, "> " RIGHT_PIN);
	assert_string_equal(page_of(rig), "setup");
	assert_false(
		rig_run(rig, screen_set_layout, "{'pages': [{}, {'name': 'new', 'pin': true}]}"));
	rig_free(rig);
}

static void test_a_wrong_guard_is_refused_with_its_place(void **state UNUSED)
{
	static const char *const examples[][2] = {
		{ WITH_FLOAT("{'name': 'g', 'type': 'gauge', " ENABLED "}"),
		  "cards[1](g).enabled: a gauge has no use" },
		{ WITH_FLOAT("{'name': 'g', 'type': 'gauge', 'confirm': '?'}"),
		  "(g).confirm: a gauge has no use" },
		{ WITH_FLOAT("{'name': 'g', 'type': 'gauge', 'visible': " IS_ON("x") "}"),
		  "(g).visible.item: there is no item" },
		{ WITH_FLOAT("{'name': 'b', 'type': 'button', 'enabled': false}"),
		  "(b).enabled: expected a condition" },
		{ "'pages': [{'stored': 1, 'items': [" FLOAT
		  ", {'name': 'g', 'type': 'gauge', " VISIBLE "}]}]",
		  "only a text can be hidden" },
		{ PAGES("'pin': '123'"), "(setup).pin: must be 4 to 12 digits" },
		{ PAGES("'pin': '12a45'"), "(setup).pin: must be 4 to 12 digits" },
		{ PAGES("'pin': true"), "(setup).pin: must be the digits" },
		{ "'slots': 9, 'pages': [{}, {'pin': '1234'}]", "pages[1]: needs 10 slots" },
		{ "'pages': [{'pin': '1234'}]", "pages: one must have no 'pin'" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++)
		assert_refused_for(examples[i][0], examples[i][1]);
}

static void test_no_button_works_an_item_behind_a_pin(void **state UNUSED)
{
	struct rig *rig =
		rig_new_running("'pages': [{'cards': [{'name': 'b', 'type': 'button', 'on_tap': "
				"[{'add': {'e': 1}}, {'edit': 'e'}]}]}, "
				"{'pin': 1234, 'cards': [{'name': 'e', 'type': 'entry'}]}]");

	tap_name(rig, "b");
	assert_false(screen_view(rig->screen).page->is_overlay);
	assert_string_equal(rig_value(rig, "e"), "0");
	rig_free(rig);
}

static void test_what_is_handed_out_can_be_sent_back_without_rights(void **state UNUSED)
{
	struct rig *rig = rig_new_running(PAGES("'pin': 1234"));
	json_auto_t *handed_out = pins_hide(screen_layout(rig->screen)->json);

	assert_true(screen_set_layout(rig->screen, handed_out, &rig->error));
	assert_string_equal(layout_find_page(screen_layout(rig->screen), "setup")->pin, "1234");
	rig_free(rig);
}

static uint32_t color_of_plus(struct rig *rig)
{
	struct scene scene = scene_now(rig->screen, &rig->clock.timers);
	const struct item *plus = find_button(rig, "+");
	struct tiles tiles;

	tiles_draw(&tiles, &scene, plus, scene_box(&scene, plus, TILE_GAP), false);
	return tiles.at[0].color;
}

static void test_the_wf57m_fades_what_is_disabled(void **state UNUSED)
{
	struct rig *rig = rig_new_running(WF57M "'color': '#4080c0', " CARDS(
		"{'name': 's', 'type': 'stepper', " ENABLED "}, " FLOAT));

	assert_int_equal(color_of_plus(rig), 0x204060);
	feed_each(rig, "float", "ON");
	assert_int_equal(color_of_plus(rig), 0x4080C0);
	rig_free(rig);
}

static void test_the_guard_of_a_row_holds_for_its_cards(void **state UNUSED)
{
	struct rig *rig = rig_new_running(
		WITH_FLOAT(SOC ", {'enabled': {'source': 'key', 'is': 'ON'}, " VISIBLE
			       ", 'label': 'Pump', 'row': [" LAMP
			       ", {'name': 'n', 'type': 'number', 'value': 7, 'visible': {'item': "
			       "'soc', 'above': 5}}]}"));
	const struct item *caption = layout_find_item(screen_layout(rig->screen), "lamp_caption");

	feed_each(rig, "soc", "9");
	assert_false(screen_is_drawn(rig->screen, caption));
	feed_each(rig, "float", "ON");
	assert_true(screen_is_drawn(rig->screen, caption));
	assert_contains(view_words(rig), "7|");
	screen_report_touch(rig->screen, "lamp", 1);
	assert_string_equal(rig_value(rig, "lamp"), "OFF");
	feed_topic(rig, "key", "ON", false);
	screen_report_touch(rig->screen, "lamp", 1);
	assert_string_equal(rig_value(rig, "lamp"), "ON");
	feed_each(rig, "soc", "1");
	assert_null(strstr(view_words(rig), "7|"));
	rig_free(rig);
	assert_refused_for(WITH_FLOAT("{" ENABLED ", 'row': [" SOC "]}"),
			   "cards[1].enabled: a row with nothing to touch");
	assert_refused_for(CARDS("{" VISIBLE ", 'row': [" SOC "]}"),
			   "cards[0].visible.item: there is no item");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_disabled_toggle_is_put_back),
		cmocka_unit_test(test_the_buttons_of_a_disabled_card_do_nothing),
		cmocka_unit_test(test_a_held_button_is_released_when_a_guard_takes_it),
		cmocka_unit_test(test_a_card_comes_and_goes_with_all_its_parts),
		cmocka_unit_test(test_flapping_does_not_keep_the_screen_black),
		cmocka_unit_test(test_a_text_hides_at_once_and_blanks_nothing),
		cmocka_unit_test(test_any_control_can_ask_first),
		cmocka_unit_test(test_a_hidden_page_is_reached_only_by_name),
		cmocka_unit_test(test_a_pin_is_typed_on_every_model_with_touch),
		cmocka_unit_test(test_wrong_tries_take_longer_each_time),
		cmocka_unit_test(test_turning_asks_for_the_pin_and_can_pass_by),
		cmocka_unit_test(test_a_page_with_a_pin_does_not_stay_open),
		cmocka_unit_test(test_the_timer_turns_to_no_guarded_page),
		cmocka_unit_test(test_a_layout_that_is_sent_back_keeps_its_pin),
		cmocka_unit_test(test_a_wrong_guard_is_refused_with_its_place),
		cmocka_unit_test(test_no_button_works_an_item_behind_a_pin),
		cmocka_unit_test(test_what_is_handed_out_can_be_sent_back_without_rights),
		cmocka_unit_test(test_the_wf57m_fades_what_is_disabled),
		cmocka_unit_test(test_the_guard_of_a_row_holds_for_its_cards),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
