#include "tests/unit/oled_rig.h"
#include "util/utf8.h"

#define I2C "'model': 'weh001602h', 'i2c': {'device': 'x'}"
#define GPIO                                                                                   \
	"'model': 'weh001602h', 'gpio': {'rs': 22, 'e': 17, 'db4': 25, 'db5': 24, 'db6': 23, " \
	"'db7': 18}"
#define TWO_TEXTS                                                                               \
	"{'name': 't', 'type': 'text', 'value': 'top'}, {'name': 'b', 'type': 'text', 'y': 1, " \
	"'value': 'low'}"

/* Without the blanks at its end. */
static const char *line(int row)
{
	static char text[16 * UTF8_MAX_BYTES + 1];
	size_t length = 0;

	for (int x = 0; x < 16; x++)
		length += utf8_encode(sim_ws0010_character_at(&rig.board.ws0010, x, row),
				      text + length);
	while (length > 0 && text[length - 1] == ' ')
		length--;
	text[length] = '\0';
	return text;
}

static void starts_as_the_data_sheet_says(void **state UNUSED)
{
	static const char expected[] = "00000"
				       "2"
				       "28"
				       "08"
				       "17"
				       "01"
				       "06"
				       "80"
				       "746F70";

	start(GPIO, TWO_TEXTS);
	assert_memory_equal(buffer_text(&rig.sent), expected, strlen(expected));
	assert_string_equal(rig.sent.data + rig.sent.length - 2, "0C");
	assert_string_equal(line(0), "top");
	assert_string_equal(line(1), "low");
}

/* As when the host died, or noise struck, with any half of a byte on its way. */
static void recovers_from_half_a_byte(void **state UNUSED)
{
	start(I2C ", 'screen_saver': {'mode': 'off'}", TWO_TEXTS);
	for (int i = 0; i < 64; i++) {
		bool restarts = i >= 32;

		sim_ws0010_take(&rig.board.ws0010, i & 16, i & 15, rig_clock.now);
		memset(rig.board.ws0010.cells, '#', sizeof(rig.board.ws0010.cells));
		if (restarts)
			screen_replay(screen);
		pass(restarts ? SECONDS(1) : MSEC(10100));
		assert_string_equal(line(0), "top");
		assert_string_equal(line(1), "low");
	}
}

static void sends_only_what_changed(void **state UNUSED)
{
	start(I2C, TWO_TEXTS);
	assert_int_equal(show("{'b': 'law'}"), 2);
	assert_string_equal(line(1), "law");
}

static void maps_text_to_its_font(void **state UNUSED)
{
	start(I2C, TWO_TEXTS);
	show("{'t': '°äµñöΩü█', 'b': 'Éß~\\\\€ж😀'}");
	assert_memory_equal(rig.board.ws0010.cells, "\xDF\xE1\xE4\xEE\xEF\xF4\xF5\xFF", 8);
	assert_string_equal(line(1), "Éß~\\€ж?");
}

static void shapes_come_before_letters(void **state UNUSED)
{
	start(I2C, "{'name': 't', 'type': 'text', 'value': 'àáâèéêìíî'},"
		   "{'name': 'lamp', 'type': 'indicator', 'y': 1},"
		   "{'name': 'bar', 'type': 'progress', 'x': 1, 'y': 1, 'width': 10, 'value': 14}");
	assert_string_equal(line(0), "àáâèéêiii");
	assert_string_equal(line(1), "○█▍");
	show("{'lamp': true, 'bar': 10}");
	assert_string_equal(line(0), "àáâèéêìii");
	assert_string_equal(line(1), "●█");
}

static void bar_moves_by_the_dot(void **state UNUSED)
{
	start(GPIO, "{'name': 'bar', 'type': 'progress', 'max': 80}");
	for (int value = 0; value <= 80; value++) {
		AUTO_FREE char *text = xasprintf("{'bar': %d}", value);

		show(text);
		for (int x = 0; x < 80; x++)
			assert_int_equal(board_is_lit(&rig.board, x, 3), x < value);
	}
}

static void scrolls_what_is_too_long(void **state UNUSED)
{
	start(I2C, "{'name': 't', 'type': 'text', 'width': 4}, {'name': 'n', 'type': 'number', "
		   "'x': 4, 'value': 9}");
	show("{'t': 'abcdef'}");
	assert_string_equal(line(0), "abcd9");
	pass(MSEC(1500));
	assert_string_equal(line(0), "bcde9");
	pass(MSEC(300));
	assert_string_equal(line(0), "cdef9");
	pass(MSEC(1400));
	assert_string_equal(line(0), "cdef9");
	pass(MSEC(100));
	assert_string_equal(line(0), "abcd9");
}

static void never_shows_part_of_a_figure(void **state UNUSED)
{
	start(I2C, "{'name': 'n', 'type': 'number', 'width': 3, 'scroll': false, 'value': 1234}");
	assert_string_equal(line(0), "###");
}

static void shows_labels_and_clocks(void **state UNUSED)
{
	start(I2C, "{'name': 'n', 'type': 'number', 'label': 'Sun', 'show_label': true, 'unit': "
		   "'W', 'value': 80},"
		   "{'name': 'c', 'type': 'clock', 'y': 1, 'style': 2}");
	assert_string_equal(line(0), "Sun         80 W");
	assert_string_equal(line(1), "12:00 PM");
}

static void saver_shifts_without_joining_words(void **state UNUSED)
{
	start(I2C, TWO_TEXTS);
	show("{'t': 'Sun   1234567890', 'b': 'Hall 12345678901'}");
	pass(SECONDS(300));
	assert_string_equal(line(0), " Sun  1234567890");
	assert_string_equal(line(1), "Hall 12345678901");
	pass(SECONDS(300));
	assert_string_equal(line(0), "Sun   1234567890");
}

static void notifies_and_goes_dark(void **state UNUSED)
{
	start(I2C, TWO_TEXTS);
	order(screen_notify, "{'text': 'The washing is done now', 'seconds': 2}");
	pass(SECONDS(1));
	assert_string_equal(line(0), "The washing is");
	assert_string_equal(line(1), "done now");
	order(screen_set_backlight, "OFF");
	pass(SECONDS(30));
	assert_false(rig.board.ws0010.powered || rig.board.ws0010.on);
	order(screen_set_backlight, "ON");
	pass(MSEC(50));
	assert_string_equal(line(0), "top");
}

static void copes_with_odd_layouts(void **state UNUSED)
{
	start(I2C, "");
	play_odd_layouts();
}

static void refuses_bad_settings(void **state UNUSED)
{
	assert_refused(I2C, "{'name': 'g', 'type': 'graph'}", "progress");
	assert_refused("'model': 'weh001602h', 'i2c': {'device': 'x', 'e': 0}", "", "line 0 twice");
	assert_refused(I2C ", 'height': 4", "", "at most 40 by 2");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(starts_as_the_data_sheet_says, stop),
		cmocka_unit_test_teardown(recovers_from_half_a_byte, stop),
		cmocka_unit_test_teardown(sends_only_what_changed, stop),
		cmocka_unit_test_teardown(maps_text_to_its_font, stop),
		cmocka_unit_test_teardown(shapes_come_before_letters, stop),
		cmocka_unit_test_teardown(bar_moves_by_the_dot, stop),
		cmocka_unit_test_teardown(scrolls_what_is_too_long, stop),
		cmocka_unit_test_teardown(never_shows_part_of_a_figure, stop),
		cmocka_unit_test_teardown(shows_labels_and_clocks, stop),
		cmocka_unit_test_teardown(saver_shifts_without_joining_words, stop),
		cmocka_unit_test_teardown(notifies_and_goes_dark, stop),
		cmocka_unit_test_teardown(copes_with_odd_layouts, stop),
		cmocka_unit_test(refuses_bad_settings),
	};

	mem_init();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
