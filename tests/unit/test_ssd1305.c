#include "draw/font.h"
#include "layout/rect.h"
#include "tests/unit/oled_rig.h"

#define I2C "'model': 'wep012832a', 'i2c': {'device': 'x'}"
#define SPI "'model': 'wep012832a', 'spi': {'device': 'x', 'dc': 24, 'reset': 25}"
#define TEXT "{'name': 't', 'type': 'text', 'value': 'L'}"
#define SCREEN ((struct rect){ 0, 0, 128, 32 })

static int count_lit(struct rect area)
{
	int count = 0;

	for (int i = 0; i < area.width * area.height; i++)
		count += board_is_lit(&rig.board, area.x + i % area.width, area.y + i / area.width);
	return count;
}

static bool shows(const struct font *font, int scale, int left, int top, const uint16_t *text)
{
	for (; *text; text++, left += font->width * scale) {
		const uint16_t *rows = font_find(font, *text);

		for (int y = 0; y < font->height * scale; y++) {
			for (int x = 0; x < font->width * scale; x++) {
				if (board_is_lit(&rig.board, left + x, top + y) !=
				    !!(rows[y / scale] & GLYPH_LEFT_BIT >> x / scale))
					return false;
			}
		}
	}
	return true;
}

static void starts_as_the_data_sheet_says(void **state UNUSED)
{
	/* Section 6.2, whose contrast is 63 per cent. The picture comes before its last command. */
	start(SPI ", 'backlight': 63", TEXT);
	assert_string_equal(
		buffer_text(&rig.sent),
		"AE AD 8E A8 1F D3 00 20 02 00 10 40 A6 DB 3C A4 81 A0 D5 71 A1 C8 DA 12 "
		"D9 22 B0 00 10 B1 00 10 B2 00 10 B3 00 10 AF");
	assert_true(shows(&font_5x8, 1, 0, 0, u"L"));
	assert_int_equal(count_lit(SCREEN), count_lit((struct rect){ 0, 0, 5, 8 }));
	assert_int_equal(rig.board.ssd1305.ram[0][0] | rig.board.ssd1305.ram[3][3], 0);
}

static void fonts_have_latin_1(void **state UNUSED)
{
	const struct font *fonts[] = { &font_5x8, &font_7x14, &font_10x20 };

	for (size_t i = 0; i < ARRAY_SIZE(fonts); i++) {
		for (uint32_t character = ' '; character <= 0xFF; character++)
			assert_int_equal(font_find(fonts[i], character) != NULL,
					 character < 0x7F || character >= 0xA0);
		assert_ptr_equal(font_glyph(fonts[i], 0x1F600), font_find(fonts[i], '?'));
	}
	/* An L has its stem on the left and its foot at the bottom. */
	assert_memory_equal(font_find(&font_5x8, 'L'),
			    ((uint16_t[]){ 0, 0x8000, 0x8000, 0x8000, 0x8000, 0x8000, 0xF000, 0 }),
			    16);
}

static void draws_text_in_four_sizes(void **state UNUSED)
{
	start(I2C,
	      "{'name': 'a', 'type': 'text', 'value': 'Ä°'},"
	      "{'name': 'b', 'type': 'clock', 'y': 10, 'size': 'medium'},"
	      "{'name': 'c', 'type': 'number', 'x': 40, 'size': 'large', 'value': 7, 'unit': 'W'},"
	      "{'name': 'd', 'type': 'text', 'x': 90, 'size': 'huge', 'value': 'Ж', 'align': "
	      "'right'}");
	assert_true(shows(&font_5x8, 1, 0, 0, u"Ä°"));
	assert_true(shows(&font_7x14, 1, 0, 10, u"12:00"));
	assert_true(shows(&font_10x20, 1, 40, 0, u"7 W"));
	assert_true(shows(&font_7x14, 2, 114, 0, u"Ж"));
	pass(SECONDS(61));
	assert_true(shows(&font_7x14, 1, 0, 10, u"12:01"));
}

static void sends_only_what_changed(void **state UNUSED)
{
	start(I2C, "{'name': 'n', 'type': 'number', 'value': 1000}");
	assert_in_range(show("{'n': 1001}"), 4, 3 + 5);
	assert_true(shows(&font_5x8, 1, 0, 0, u"1001"));
	assert_int_equal(show("{'n': 1001}"), 0);
}

static void draws_shapes(void **state UNUSED)
{
	start(I2C, "{'name': 'bar', 'type': 'progress', 'width': 105},"
		   "{'name': 'cell', 'type': 'battery', 'y': 8},"
		   "{'name': 'lamp', 'type': 'indicator', 'y': 16}");
	assert_int_equal(count_lit((struct rect){ 2, 4, 100, 1 }), 0);
	assert_false(board_is_lit(&rig.board, 3, 12) || board_is_lit(&rig.board, 3, 20));
	show("{'bar': 37, 'cell': 100, 'lamp': true}");
	assert_int_equal(count_lit((struct rect){ 2, 4, 37, 1 }), 37);
	assert_int_equal(count_lit((struct rect){ 39, 4, 63, 1 }), 0);
	assert_true(board_is_lit(&rig.board, 3, 12) && board_is_lit(&rig.board, 3, 20));
}

static void graph_outlives_a_layout(void **state UNUSED)
{
	start(I2C, "{'name': 'g', 'type': 'graph'}");
	set("{'g': 100}");
	set("{'g': 100}");
	set("{'g': 0}");
	order(screen_set_layout, "{'pages': [{'name': 'q', 'items': [{'name': 'x', 'type': 'text'},"
				 "{'name': 'g', 'type': 'graph'}]}]}");
	pass(MSEC(50));
	assert_true(board_is_lit(&rig.board, 126, 31));
	assert_int_equal(count_lit((struct rect){ 125, 0, 1, 32 }), 30);
	assert_true(board_is_lit(&rig.board, 124, 1));
	assert_int_equal(count_lit(SCREEN), 32);
}

static void rotates_clockwise(void **state)
{
	static const int corners[][3] = {
		{ 0, 0, 0 }, { 90, 127, 0 }, { 180, 127, 31 }, { 270, 0, 31 }
	};

	for (size_t i = 0; i < ARRAY_SIZE(corners); i++) {
		AUTO_FREE char *settings = xasprintf(I2C ", 'rotate': %d", corners[i][0]);

		start(settings,
		      "{'name': 't', 'type': 'text', 'width': 1, 'height': 1, 'invert': true}");
		assert_true(board_is_lit(&rig.board, corners[i][1], corners[i][2]));
		assert_int_equal(count_lit(SCREEN), 1);
		assert_int_equal(stop(state), 0);
	}
}

static void backlight_is_contrast(void **state UNUSED)
{
	start(I2C, TEXT);
	for (int level = 0; level <= 100; level++) {
		AUTO_FREE char *text = xasprintf("%d", level);

		order(screen_set_backlight, text);
		pass(MSEC(20));
		assert_int_equal(board_brightness(&rig.board), level);
		assert_int_equal(shows(&font_5x8, 1, 0, 0, u"L"), level > 0);
	}
}

static void refresh_mends_noise_without_blinking(void **state UNUSED)
{
	start(SPI, TEXT);
	board_power_up(&rig.board);
	sim_ssd1305_take(&rig.board.ssd1305, false, 0xA7);
	sim_ssd1305_take(&rig.board.ssd1305, false, 0x29);
	buffer_clear(&rig.sent);
	pass(SECONDS(10));
	assert_true(shows(&font_5x8, 1, 0, 0, u"L "));
	assert_null(strstr(buffer_text(&rig.sent), "AE"));
}

static void saver_shifts(void **state UNUSED)
{
	static const int offsets[][2] = { { 1, 0 }, { 1, -1 }, { 0, -1 }, { 0, 0 } };

	start(I2C, "{'name': 't', 'type': 'text', 'y': 8, 'value': 'L'},"
		   "{'name': 'bar', 'type': 'progress', 'value': 100}");

	int lit = count_lit(SCREEN);

	for (size_t i = 0; i < ARRAY_SIZE(offsets); i++) {
		pass(SECONDS(300));
		assert_true(shows(&font_5x8, 1, offsets[i][0], 8 + offsets[i][1], u"L"));
		assert_int_equal(count_lit(SCREEN), lit);
	}
}

static void saver_blanks_until_there_is_news(void **state UNUSED)
{
	start(I2C ", 'screen_saver': {'mode': 'blank', 'after': 90}",
	      TEXT ", {'name': 'c', 'type': 'clock', 'y': 8, 'style': 1}");
	pass(SECONDS(89));
	assert_true(shows(&font_5x8, 1, 0, 0, u"L"));
	pass(SECONDS(100));
	assert_int_equal(count_lit(SCREEN), 0);
	show("{'t': 'M'}");
	assert_true(shows(&font_5x8, 1, 0, 0, u"M"));
}

static void returns_after_a_failure(void **state UNUSED)
{
	start(I2C, TEXT);
	rig.board.plugged = false;
	pass(SECONDS(10));
	assert_false(screen_is_online(screen));
	set("{'t': 'back'}");
	board_init(&rig.board, DRIVER_SSD1305);
	pass(OLED_RETRY);
	assert_true(is_synced());
	assert_true(shows(&font_5x8, 1, 0, 0, u"back"));
}

static void stuck_bus_is_offline(void **state UNUSED)
{
	start(I2C, TEXT);
	rig.latency = SECONDS(60);
	set("{'t': 'one'}");
	pass(OLED_DEADLINE - 1);
	assert_true(screen_is_online(screen));
	assert_false(is_synced());
	pass(1);
	assert_false(screen_is_online(screen));
	set("{'t': 'two'}");
	rig.latency = 0;
	pass(SECONDS(56));
	assert_true(is_synced());
	assert_true(shows(&font_5x8, 1, 0, 0, u"two"));
}

static void works_buzzer_and_motor(void **state UNUSED)
{
	start(I2C ", 'buzzer': {'line': 12}, 'motor': {'channel': 1}",
	      "{'name': 'm', 'type': 'motor'}");
	assert_string_equal(buffer_text(&rig.outputs), "motor-");
	buffer_clear(&rig.outputs);
	order(screen_beep, "{'count': 2, 'on': 10, 'off': 5}");
	pass(MSEC(149));
	assert_string_equal(buffer_text(&rig.outputs), "buzzer+buzzer-");
	pass(SECONDS(1));
	show("{'m': true}");
	order(screen_set_layout, "{'pages': [{'name': 'q', 'items': []}]}");
	pass(0);
	assert_string_equal(buffer_text(&rig.outputs), "buzzer+buzzer-buzzer+buzzer-motor+motor-");
}

static void copes_with_odd_layouts(void **state UNUSED)
{
	start(I2C, "");
	play_odd_layouts();
}

static void refuses_bad_settings(void **state UNUSED)
{
	assert_refused(I2C, "{'name': 'g', 'type': 'gauge'}", "battery");
	assert_refused(I2C, "{'name': 'm', 'type': 'motor'}", "\"motor\" setting");
	assert_refused(I2C ", 'rotate': 45", "", "0, 90, 180 or 270");
	assert_refused(I2C ", 'spi': {}", "", "not both");
	assert_refused(SPI ", 'buzzer': {'line': 24}", "", "already in use");
	assert_refused("'model': 'wep012832a', 'spi': {'device': 'x'}", "", "dc");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(starts_as_the_data_sheet_says, stop),
		cmocka_unit_test(fonts_have_latin_1),
		cmocka_unit_test_teardown(draws_text_in_four_sizes, stop),
		cmocka_unit_test_teardown(sends_only_what_changed, stop),
		cmocka_unit_test_teardown(draws_shapes, stop),
		cmocka_unit_test_teardown(graph_outlives_a_layout, stop),
		cmocka_unit_test(rotates_clockwise),
		cmocka_unit_test_teardown(backlight_is_contrast, stop),
		cmocka_unit_test_teardown(refresh_mends_noise_without_blinking, stop),
		cmocka_unit_test_teardown(saver_shifts, stop),
		cmocka_unit_test_teardown(saver_blanks_until_there_is_news, stop),
		cmocka_unit_test_teardown(returns_after_a_failure, stop),
		cmocka_unit_test_teardown(stuck_bus_is_offline, stop),
		cmocka_unit_test_teardown(works_buzzer_and_motor, stop),
		cmocka_unit_test_teardown(copes_with_odd_layouts, stop),
		cmocka_unit_test(refuses_bad_settings),
	};

	mem_init();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
