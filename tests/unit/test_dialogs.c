/* The pages that ask for a number, or for a yes. */
#include "screen/overlay.h"
#include "tests/unit/card_rig.h"

#define ENTRY(keys) CARDS("{'name': 'limit', 'type': 'entry', 'unit': 'A'" keys "}")
#define SIGNED ", 'min': -5, 'max': 32, 'step': 0.1, 'value': 16"
#define HORN \
	"{'name': 'horn', 'type': 'button', 'confirm': 'Sound it?', 'on_tap': {'publish': 'h'}}"
#define ASKING                                                                               \
	CARDS("{'label': 'Horn', 'row': [{'name': 'horn', 'label': 'Go', 'type': 'button', " \
	      "'confirm': 'Sound it?', 'on_tap': {'publish': 'h'}}]}")

static bool shows_dialog(const struct rig *rig)
{
	return screen_view(rig->screen).page->is_overlay;
}

static void test_a_number_is_typed_on_a_keypad(void **state UNUSED)
{
	static const char *const examples[][3] = {
		{ ENTRY(SIGNED), "Set 2 . 5 OK", "2.5" },
		{ ENTRY(SIGNED), "Set 4 +/- OK", "-4" },
		{ ENTRY(SIGNED), "Set . 5 5 . OK", "0.5" },
		{ ENTRY(SIGNED), "Set Del Del Del 9 OK", "19" },
		{ ENTRY(SIGNED), "Set 3 3 OK 3 2 OK", "32" },
		{ ENTRY(SIGNED), "Set 3 0 0 0 OK +/- OK 7 OK", "7" },
		{ ENTRY(SIGNED), "Set 1 Esc", "16" },
		{ "'decimal': ',', " ENTRY(SIGNED), "Set 1 , 5 OK", "1.5" },
		{ ENTRY(", 'max': 1000000"), "Set 9 8 7 6 5 4 OK", "987654" },
		{ ENTRY(", 'step': 5"), "Set 1 3 OK", "15" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		struct rig *rig = rig_new(examples[i][0]);

		tap_words(rig, examples[i][1]);
		assert_false(shows_dialog(rig));
		assert_string_equal(rig_value(rig, "limit"), examples[i][2]);
		assert_int_equal(rig_count_events(rig, ":change"), !strstr(examples[i][1], "Esc"));
		rig_free(rig);
	}
}

static void test_ten_slots_take_a_number_digit_by_digit(void **state UNUSED)
{
	struct rig *rig = rig_new(SMALL_TFT ENTRY(SIGNED ", 'on_settle': {'publish': 'l'}"));

	tap_words(rig, "Set");
	assert_string_equal(view_words(rig), "Limit|[+]16.0 A|Esc|-|+|OK|");
	tap_words(rig, "OK + + + OK OK -");
	assert_contains(view_words(rig), "|+46.[9] A|");
	tap_words(rig, "OK");
	assert_contains(view_words(rig), "-5.0 .. 32.0|[+]46.9 A|");
	tap_words(rig, "+ OK - - - - OK - - OK");
	assert_events(rig, "");
	tap_words(rig, "OK");
	assert_events(rig, "limit=-4.9 limit:change l<--4.9 ");
	rig_free(rig);
}

static void test_a_typed_number_counts_as_a_finger(void **state UNUSED)
{
	struct rig *rig = rig_new(
		CARDS("{'name': 'e', 'type': 'entry', 'on_change': {'add': {'n': 1}}}, {'name': "
		      "'n', 'type': 'number', 'value': 0, 'on_change': {'publish': 't'}}"));

	tap_words(rig, "Set 5 OK");
	assert_events(rig, "e=5 e:change n=1 n:change t<-1 ");
	rig_free(rig);
}

static void test_an_unknown_number_is_not_offered_as_the_present_one(void **state UNUSED)
{
	struct rig *rig = rig_new(ENTRY(", 'source': 't'"));

	tap_words(rig, "Set");
	assert_contains(view_words(rig), "Limit|_ A|");
	tap_words(rig, "OK");
	assert_true(shows_dialog(rig));
	assert_events(rig, "");
	rig_free(rig);
}

static void test_both_dialogs_fit_every_model_that_has_touch(void **state UNUSED)
{
	static const char *const dialogs[][2] = { { ENTRY(SIGNED), "Set" }, { ASKING, "Go" } };

	for (size_t i = 0; i < 4 * ARRAY_SIZE(every_model); i++) {
		AUTO_FREE char *settings =
			xasprintf("%s%s%s", every_model[i / 4], i & 2 ? "'slots': 10, " : "",
				  dialogs[i % 2][0]);
		struct rig *rig = rig_new(settings);
		const struct display_config *config = screen_config(rig->screen);

		if (config->has_touch) {
			tap_words(rig, dialogs[i % 2][1]);
			assert_true(shows_dialog(rig));
			assert_tidy(config, screen_view(rig->screen).page, config->slots);
		}
		rig_free(rig);
	}
}

static void test_a_press_counts_only_after_a_yes(void **state UNUSED)
{
	struct rig *rig = rig_new(ASKING);

	tap_words(rig, "Go");
	assert_string_equal(view_words(rig), "Sound it?|Yes|No|");
	tap_words(rig, "No Go");
	assert_events(rig, "");
	tap_words(rig, "Yes");
	assert_events(rig, "horn=ON horn:press horn=OFF horn:release h<-OFF ");
	assert_false(shows_dialog(rig));
	rig_free(rig);
}

static void test_a_yes_that_comes_too_late_does_nothing(void **state UNUSED)
{
	for (int end = 0; end < 5; end++) {
		struct rig *rig = rig_new("'pages': [{'items': [" HORN "]}, {'name': 'other'}]");

		screen_report_touch(rig->screen, "horn", 1);

		AUTO_FREE char *yes = xstrdup(find_button(rig, "Yes")->name);

		if (end == 0)
			rig_wait(rig, SECONDS(30));
		else if (end == 1)
			assert_true(rig_run(rig, screen_set_page, "other"));
		else if (end == 2)
			assert_true(rig_run(
				rig, screen_set_layout,
				"{'pages': [{'items': [{'name': 'horn', 'type': 'button'}]}]}"));
		else if (end == 3)
			screen_report_offline(rig->screen);
		else
			screen_report_touch(rig->screen, "horn", 1);
		assert_int_equal(shows_dialog(rig), end == 4);
		screen_report_touch(rig->screen, yes, 1);
		assert_events(rig, "");
		rig_free(rig);
	}
}

static void test_yes_is_never_where_the_button_was(void **state UNUSED)
{
	for (int x = 0; x < 390; x += 10) {
		AUTO_FREE char *settings = xasprintf(
			SMALL_TFT "'pages': [{'items': [{'name': 'horn', 'type': 'button', "
				  "'style': 2, 'x': %d, 'y': 230, 'confirm': 'Now?'}]}]",
			x);
		struct rig *rig = rig_new(settings);
		struct canvas canvas = display_config_canvas(screen_config(rig->screen));

		screen_report_touch(rig->screen, "horn", 1);
		assert_false(
			rect_overlaps(item_extent(&canvas, screen_layout(rig->screen)->items).box,
				      item_extent(&canvas, find_button(rig, "Yes")).box));
		rig_free(rig);
	}
}

static void tap_on_display(struct rig *rig, const char *word)
{
	int slot = find_button(rig, word)->slot;

	sim_display_press(rig->display, slot);
	rig_wait(rig, MSEC(150));
	sim_display_release(rig->display, slot);
	rig_wait(rig, MSEC(400));
}

/* Typing must not blank the screen at each key. */
static void test_keys_work_on_a_display_however_it_reports_touches(void **state UNUSED)
{
	static const char *const links[] = { "", ", 'touch': 'poll'" };

	for (size_t i = 0; i < ARRAY_SIZE(links); i++) {
		struct rig *rig =
			rig_new_online(SIM_CURRENT, "'slots': 10, " ENTRY(", 'max': 9"), links[i]);

		tap_on_display(rig, "Set");
		rig_wait(rig, SECONDS(2));
		buffer_clear(&rig->frames);
		for (int presses = 0; presses < 3; presses++)
			tap_on_display(rig, "+");
		assert_string_equal(rig_slot(rig, 1)->text, "[3] A");
		assert_null(strstr(buffer_text(&rig->frames), "#2F042101"));
		tap_on_display(rig, "OK");
		assert_events(rig, "limit=3 limit:change ");
		rig_free(rig);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_number_is_typed_on_a_keypad),
		cmocka_unit_test(test_ten_slots_take_a_number_digit_by_digit),
		cmocka_unit_test(test_a_typed_number_counts_as_a_finger),
		cmocka_unit_test(test_an_unknown_number_is_not_offered_as_the_present_one),
		cmocka_unit_test(test_both_dialogs_fit_every_model_that_has_touch),
		cmocka_unit_test(test_a_press_counts_only_after_a_yes),
		cmocka_unit_test(test_a_yes_that_comes_too_late_does_nothing),
		cmocka_unit_test(test_yes_is_never_where_the_button_was),
		cmocka_unit_test(test_keys_work_on_a_display_however_it_reports_touches),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
