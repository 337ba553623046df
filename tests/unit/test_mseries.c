#include "draw/ascii.h"
#include "tests/unit/mseries_rig.h"

#define FAN "{'name': 'fan', 'type': 'pwm', 'value': 80}"
#define TEXT "{'name': 't', 'type': 'text', 'value': 'Hello'}"
#define BLUE 0x1E88E5
#define EVERY_TYPE                                                                      \
	"{'name': 'a', 'type': 'picture', 'width': 320, 'height': 240},"                \
	"{'name': 'b', 'type': 'text', 'label': 'In', 'width': 150, 'format': '{}°C'}," \
	"{'name': 'c', 'type': 'number', 'x': 160, 'align': 'center'},"                 \
	"{'name': 'd', 'type': 'progress', 'label': 'Oil', 'y': 45},"                   \
	"{'name': 'e', 'type': 'slider', 'y': 90, 'color': 'red'},"                     \
	"{'name': 'f', 'type': 'toggle', 'label': 'On', 'y': 135},"                     \
	"{'name': 'g', 'type': 'indicator', 'x': 200, 'y': 135},"                       \
	"{'name': 'h', 'type': 'button', 'x': 250, 'y': 220, 'width': 200},"            \
	"{'name': 'i', 'type': 'progress', 'x': 100, 'y': 100, 'width': 50, 'height': 10}"

static void frames_match_the_published_ones(void **state UNUSED)
{
	static const uint8_t abc[] = { 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF, 0xFF, 'A', 'B', 'C' };
	struct tft *tft = tft_new(320, 240);
	AUTO_BUFFER frames = { 0 };
	AUTO_BUFFER hex = { 0 };
	int accepted = 0;

	mseries_add_frame(&frames, MSERIES_TEXT, abc, sizeof(abc));
	mseries_add_backlight(&frames, 100);
	add_hex(&hex, (const uint8_t *)frames.data, frames.length);
	assert_string_equal(buffer_text(&hex),
			    "01 17 02 04 31 00 00 00 00 00 00 00 00 00 FF FF FF 41 42 43 0A 1C 0D "
			    "01 0A 02 04 39 00 64 0A B8 0D");
	for (size_t i = 0; i < frames.length; i++)
		accepted += tft_take(tft, (uint8_t)frames.data[i], 0) == TFT_DONE;
	assert_int_equal(accepted, 2);
	tft_free(tft);
}

/* A '|' in `bytes` is a pause. */
static void assert_reads_as(const char *bytes, size_t size, const char *expected)
{
	struct mseries_reader reader = { 0 };
	AUTO_BUFFER seen = { 0 };
	usec_t now = 0;

	for (size_t i = 0; i < size; i++) {
		if (bytes[i] == '|') {
			now += SECONDS(1);
			continue;
		}

		struct mseries_reply reply = mseries_read(&reader, (uint8_t)bytes[i], now);

		if (reply.kind == REPLY_TOUCH)
			buffer_printf(&seen, "(%d,%d)", reply.x, reply.y);
		else if (reply.kind == REPLY_SWITCH_PRESSED)
			buffer_printf(&seen, "%d", reply.switch_number);
		else if (reply.kind != REPLY_INCOMPLETE)
			buffer_printf(&seen, "%c", " +-  ^?"[reply.kind]);
	}
	assert_string_equal(buffer_text(&seen), expected);
}

static void reads_replies(void **state UNUSED)
{
	assert_reads_as("\x06\x15\x20\x40\x41\x40\x44\xFF", 8, "+-^14?");
	assert_reads_as("\x41\x00\x06\x00\x15\x41\x01\x20\x00\x41\x06", 11, "(6,21)(288,65)+");
	assert_reads_as("\x41\x06\x40\x06\x41\x00\x10\x15", 8, "++-");
	assert_reads_as("\x41\x00|\x06", 4, "+");
	assert_int_equal(mseries_count_acks((const uint8_t *)"\x06\x41\x00\x06\x00\x06\x15", 7), 1);
}

static void folds_text_to_ascii(void **state UNUSED)
{
	start(WF57M, TEXT);
	show("{'t': 'Größe “Ž”'}");
	assert_texts("Grosse \"Z\"");
	show("{'t': '21°C'}");
	assert_texts("21|C");
	assert_int_equal(tft_pixel(rig.tft, 43, 7), 0xFFFFFF);
	show("{'t': 'WWWWWWWWWWWW'}");
	assert_texts("WWWWWWWW..");
	assert_int_equal(ascii_nearest(0x141), 'L');
	assert_int_equal(ascii_nearest(0x17F), 's');
}

static void never_shows_part_of_a_figure(void **state UNUSED)
{
	start(WF57M, "{'name': 'n', 'type': 'number', 'width': 60, 'value': 123}");
	assert_texts("123");
	show("{'n': 1234}");
	assert_texts("#");
}

static void sends_only_what_changed(void **state UNUSED)
{
	start(WF57M, "{'name': 't', 'type': 'text', 'label': 'In', 'value': 'a'},"
		     "{'name': 'bar', 'type': 'progress', 'y': 50, 'width': 200, 'value': 50}");
	assert_int_equal(show("{'t': 'b'}"), 2);
	assert_texts("In|b");
	assert_int_equal(show("{'bar': 60}"), 1);
	assert_string_equal(rig.tft->meaning, "rectangle 20x42 at 100,50 in #1E88E5");
	assert_int_equal(show("{'bar': 10}"), 1);
	assert_int_equal(tft_pixel(rig.tft, 19, 60), BLUE);
	assert_int_not_equal(tft_pixel(rig.tft, 20, 60), BLUE);
	assert_int_equal(show("{'bar': 10.1}"), 0);
}

static void assert_repainting_changes_nothing(void)
{
	size_t size = sizeof(uint32_t) * 320 * 240;
	AUTO_FREE uint32_t *before = memcpy(xcalloc(1, size), rig.tft->pixels, size);
	size_t texts = rig.tft->text_count;

	for (size_t i = 0; i < texts; i++)
		assert_true(rect_equal(rig.tft->texts[i].visible, rig.tft->texts[i].box));
	tft_power_up(rig.tft);
	screen_replay(screen);
	assert_int_not_equal(settle(), 0);
	assert_int_equal(memcmp(before, rig.tft->pixels, size), 0);
	assert_int_equal(rig.tft->text_count, texts);
}

static void changes_add_up_to_the_whole_picture(void **state)
{
	const char *const settings[] = { WF57M, WF57M ", 'fill': 'lines'" };
	uint32_t seed = 1;

	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		start(settings[i], EVERY_TYPE);
		for (int step = 1; step <= 300; step++) {
			char name = (char)('a' + pick(&seed, 9));
			AUTO_FREE char *values = xasprintf(
				"{'%c': %d}", name, pick(&seed, strchr("fgh", name) ? 2 : 101));

			set(values);
			pass(MSEC(pick(&seed, 60)));
			if (step % 15 == 0) {
				settle();
				assert_repainting_changes_nothing();
			}
		}
		assert_int_equal(rig.tft->refusals, 0);
		stop(state);
	}
}

static void busy_item_starves_none(void **state UNUSED)
{
	start(WF57M,
	      "{'name': 'n', 'type': 'number'}, {'name': 'lamp', 'type': 'indicator', 'y': 50}");
	set("{'lamp': true}");

	uint64_t revision = screen_revision(screen);

	for (int i = 0; i < 200; i++) {
		AUTO_FREE char *values = xasprintf("{'n': %d}", i + 1);

		set(values);
		pass(MSEC(1));
	}
	assert_int_equal(tft_pixel(rig.tft, 10, 60), BLUE);
	assert_true(screen_has_shown(screen, revision));
}

static void shows_pictures_and_sets_outputs(void **state UNUSED)
{
	start(WF57M, TEXT ", {'name': 'fan', 'type': 'pwm', 'frequency': 30, 'max': 10}");
	order(screen_set_background, "7");
	order(screen_set_backlight, "35");
	show("{'fan': 4}");
	assert_int_equal(tft_pixel(rig.tft, 300, 200), TFT_PICTURE + 7);
	assert_texts("Hello");
	assert_int_equal(rig.tft->backlight, 35);
	assert_int_equal(rig.tft->pwm_frequency, 30);
	assert_int_equal(rig.tft->pwm_duty, 40);
	order(screen_set_layout, "{'pages': [{'name': 'q', 'items': []}]}");
	settle();
	assert_int_equal(rig.tft->pwm_duty, 0);
	assert_texts("");
}

static bool has_stop_frame(void)
{
	AUTO_BUFFER frame = { 0 };

	mseries_protocol.add_stop_frame(rig.driver, &frame);
	return frame.length > 0;
}

static void stops_pwm_however_long_that_takes(void **state UNUSED)
{
	start(WF57M, FAN);
	assert_int_equal(rig.tft->pwm_duty, 80);
	rig.spoil = 7;
	order(screen_set_layout, "{'pages': [{'name': 'q', 'items': []}]}");
	pass(MSEC(500));
	assert_int_equal(rig.tft->pwm_duty, 80);
	assert_true(has_stop_frame());
	settle();
	assert_int_equal(rig.tft->pwm_duty, 0);
	assert_false(has_stop_frame());
}

static void leaves_unused_pwm_alone(void **state UNUSED)
{
	start(WF57M, TEXT);
	rig.tft->pwm_duty = 33;
	screen_replay(screen);
	settle();
	assert_int_equal(rig.tft->pwm_duty, 33);
	assert_false(has_stop_frame());
}

static void forgets_pwm_that_the_module_never_took(void **state UNUSED)
{
	start(WF57M, "");
	rig.spoil = 3;
	order(screen_set_layout, "{'pages': [{'name': 'q', 'items': [" FAN "]}]}");
	pass(MSEC(500));
	assert_false(screen_is_online(screen));
	assert_false(has_stop_frame());
}

static void missing_picture_leaves_a_clean_page(void **state UNUSED)
{
	start(WF57M, "{'name': 't', 'type': 'text', 'y': 100, 'value': 'Old'}");
	rig.tft->pictures = 5;
	order(screen_set_layout,
	      "{'pages': [{'name': 'q', 'background': 9, 'items': [" TEXT "]}]}");
	show("{'t': 'New'}");
	assert_texts("New");
	assert_int_equal(rig.tft->refusals, 3);
}

static void repeats_what_was_refused(void **state UNUSED)
{
	start(WF57M, TEXT);
	rig.spoil = 2;
	assert_int_equal(show("{'t': 'one'}"), 4);
	assert_texts("one");
	rig.spoil = 3;
	set("{'t': 'two'}");
	pass(MSEC(100));
	assert_false(screen_is_online(screen));
	settle();
	assert_texts("two");
}

static void repaints_after_a_restart(void **state UNUSED)
{
	start(WF57M ", 'backlight': 40", TEXT);
	for (int seconds = 0; seconds <= 5; seconds += 5) {
		rig.unplugged = true;
		tft_power_up(rig.tft);
		pass(SECONDS(seconds) + MSERIES_PROBE_INTERVAL + MSEC(10));
		assert_int_equal(screen_is_online(screen), seconds == 0);
		rig.unplugged = false;
		pass(SECONDS(3));
		assert_true(is_synced());
		assert_texts("Hello");
		assert_int_equal(rig.tft->backlight, 40);
	}
}

static void refresh_catches_a_restart_that_probes_miss(void **state UNUSED)
{
	start(WF57M ", 'refresh': 60", TEXT);
	tft_power_up(rig.tft);
	pass(SECONDS(59));
	assert_texts("");
	pass(SECONDS(2));
	assert_texts("Hello");
}

static void hit_tests_touches(void **state UNUSED)
{
	start(WF57M, "{'name': 'b', 'type': 'button', 'width': 100},"
		     "{'name': 't', 'type': 'toggle', 'y': 60},"
		     "{'name': 's', 'type': 'slider', 'x': 3, 'y': 120, 'width': 214, 'max': 50}");
	for (int i = 0; i < 20; i++) {
		touch(6, 21);
		pass(MSEC(50));
	}
	assert_int_equal(tft_pixel(rig.tft, 99, 1), 0xFFFFFF);
	pass(SECONDS(1));
	assert_int_equal(tft_pixel(rig.tft, 99, 1), BLUE);
	assert_touches("b press ON;b long_press ON;b release OFF;");

	touch(100, 21);
	touch(10, 65);
	touch(12, 66);
	pass(SECONDS(1));
	touch(12, 66);
	assert_touches("t change ON;t change OFF;");

	touch(110, 130);
	pass(MSEC(100));
	touch(319, 165);
	assert_touches("s change 25;s change 50;");
}

static void finger_stays_with_its_button(void **state UNUSED)
{
	start(WF57M, "");
	order(screen_set_layout, "{'pages': [{'name': 'a', 'items': [{'name': 'go', 'type': "
				 "'button', 'on_press': [{'page': 'b'}]}]},"
				 "{'name': 'b', 'items': [{'name': 'trap', 'type': 'toggle'}]}]}");
	settle();
	for (int i = 0; i < 10; i++) {
		touch(20, 20);
		pass(MSEC(50));
	}
	pass(SECONDS(1));
	assert_touches("go press ON;go release OFF;");
	assert_string_equal(screen_page(screen)->name, "b");
}

static void rest_finger(int x, int y, usec_t time)
{
	for (usec_t passed = 0; passed < time; passed += MSEC(50)) {
		touch(x, y);
		pass(MSEC(50));
	}
}

static void finger_that_is_down_already_presses_nothing(void **state UNUSED)
{
	start(WF57M, "{'name': 'b', 'type': 'button'}");
	rest_finger(20, 20, MSEC(100));
	mseries_protocol.link_down(rig.driver, "gone");
	mseries_protocol.link_up(rig.driver);
	rest_finger(20, 20, SECONDS(2));
	pass(SECONDS(1));
	assert_touches("b press ON;");
	touch(20, 20);
	assert_touches("b press ON;");
}

static void released_button_is_not_drawn_pressed(void **state UNUSED)
{
	start(WF57M, "{'name': 'b', 'type': 'button', 'width': 100}");
	rest_finger(20, 20, MSEC(300));
	assert_int_equal(tft_pixel(rig.tft, 99, 1), 0xFFFFFF);
	screen_end_touches(screen);
	rest_finger(20, 20, SECONDS(1));
	assert_int_equal(tft_pixel(rig.tft, 99, 1), BLUE);
	pass(SECONDS(1));
	assert_touches("b press ON;b release OFF;");
}

static void only_a_drawn_switch_leaves_with_its_page(void **state UNUSED)
{
	start(WF57M, "");
	order(screen_set_layout,
	      "{'pages': [{'name': 'a', 'items': [{'name': 'drawn', 'type': 'button', 'x': 0, "
	      "'switch': 1}, {'name': 'any', 'type': 'button', 'switch': 2}]}, {'name': 'b'}]}");
	settle();
	mseries_protocol.receive(rig.driver, (const uint8_t *)"\x40\x41\x40\x42", 4);
	order(screen_set_page, "b");
	pass(MSEC(100));
	assert_touches("drawn press ON;any press ON;drawn release OFF;");
	mseries_protocol.receive(rig.driver, (const uint8_t *)"\x20", 1);
	assert_touches("any release OFF;");
}

static void touch_that_wakes_does_nothing_else(void **state UNUSED)
{
	start(WF57M ", 'idle': {'off_after': 5}",
	      "{'name': 't', 'type': 'toggle'}, {'name': 's', 'type': 'slider', 'y': 100},"
	      "{'name': 'b', 'type': 'button', 'y': 190}");
	for (int y = 10; y < 240; y += 100) {
		pass(SECONDS(6));
		assert_int_equal(rig.tft->backlight, 0);
		touch(100, y);
		pass(MSEC(100));
		touch(110, y);
		pass(SECONDS(1));
		assert_int_not_equal(rig.tft->backlight, 0);
		assert_touches("");
	}
}

static void switches_act_as_buttons(void **state UNUSED)
{
	start(WF57M, "{'name': 'b', 'type': 'button', 'switch': 1}, {'name': 't', 'type': "
		     "'toggle', 'switch': 4}");
	assert_texts("");
	mseries_protocol.receive(rig.driver,
				 (const uint8_t *)"\x40\x41\x20\x40\x42\x20\x40\x44\x20", 9);
	assert_touches("b press ON;b release OFF;t change ON;");
}

static void copes_with_odd_layouts(void **state UNUSED)
{
	start(WF57M, "");
	rig.tft->pictures = 65536;
	for (uint32_t seed = 0; seed < 100; seed++) {
		set_odd_layout(seed);
		settle();
		for (size_t i = 0; i < rig.tft->text_count; i++) {
			struct rect box = rig.tft->texts[i].box;

			assert_true(rect_equal(rect_intersect(box, rig.tft->screen), box));
		}
	}
	assert_int_equal(rig.tft->refusals, 0);
}

static void refuses_bad_settings(void **state UNUSED)
{
	assert_refused(WF57M, "{'name': 'g', 'type': 'gauge'}", "slider");
	assert_refused(WF57M, "{'name': 't', 'type': 'text', 'height': 20}", "at least 42");
	assert_refused(WF57M, "{'name': 't', 'type': 'text', 'color': '#12'}", "not a colour");
	assert_refused(WF57M, "{'name': 't', 'type': 'text', 'switch': 1}", "a button or a toggle");
	assert_refused(WF57M, "{'name': 'p', 'type': 'picture'}", "width");
	assert_refused("'model': 'wf57m', 'spi': {}", "", "clock mode");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(frames_match_the_published_ones),
		cmocka_unit_test(reads_replies),
		cmocka_unit_test_teardown(folds_text_to_ascii, stop),
		cmocka_unit_test_teardown(never_shows_part_of_a_figure, stop),
		cmocka_unit_test_teardown(sends_only_what_changed, stop),
		cmocka_unit_test(changes_add_up_to_the_whole_picture),
		cmocka_unit_test_teardown(busy_item_starves_none, stop),
		cmocka_unit_test_teardown(shows_pictures_and_sets_outputs, stop),
		cmocka_unit_test_teardown(stops_pwm_however_long_that_takes, stop),
		cmocka_unit_test_teardown(leaves_unused_pwm_alone, stop),
		cmocka_unit_test_teardown(forgets_pwm_that_the_module_never_took, stop),
		cmocka_unit_test_teardown(missing_picture_leaves_a_clean_page, stop),
		cmocka_unit_test_teardown(repeats_what_was_refused, stop),
		cmocka_unit_test_teardown(repaints_after_a_restart, stop),
		cmocka_unit_test_teardown(refresh_catches_a_restart_that_probes_miss, stop),
		cmocka_unit_test_teardown(hit_tests_touches, stop),
		cmocka_unit_test_teardown(finger_stays_with_its_button, stop),
		cmocka_unit_test_teardown(finger_that_is_down_already_presses_nothing, stop),
		cmocka_unit_test_teardown(released_button_is_not_drawn_pressed, stop),
		cmocka_unit_test_teardown(only_a_drawn_switch_leaves_with_its_page, stop),
		cmocka_unit_test_teardown(touch_that_wakes_does_nothing_else, stop),
		cmocka_unit_test_teardown(switches_act_as_buttons, stop),
		cmocka_unit_test_teardown(copes_with_odd_layouts, stop),
		cmocka_unit_test(refuses_bad_settings),
	};

	mem_init();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
