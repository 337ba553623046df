/* When a reading is known, how old it is, and what survives of it. */
#include "tests/unit/rig.h"

#define PAGE(items) "'trusted_layouts': true, 'pages': [{'items': [" items "]}]"
#define TEXT(keys) "{'name': 'it', 'type': 'text', " keys "}"
#define GAUGE(keys) "{'name': 'it', 'type': 'gauge', 'max': 5000, " keys "}"
#define SOURCE(keys) "'source': {'topic': 't', " keys "}"
#define STALE SOURCE("'stale_after': 60")

#define assert_item(rig, value, reading)                              \
	do {                                                          \
		assert_string_equal(rig_value(rig, "it"), value);     \
		assert_string_equal(rig_reading(rig, "it"), reading); \
	} while (0)

enum {
	LIVE = 0,
	REPLAYED = 1,
	AVAILABILITY = 2,
};

static void hear(struct rig *rig, int how, const char *payload)
{
	AUTO_FREE char *text = rig_quote(payload);
	struct source_message message = { text, strlen(text), how & REPLAYED, how & AVAILABILITY };

	assert_true(screen_feed(rig->screen, layout_find_item(screen_layout(rig->screen), "it"),
				&message, &rig->error));
}

static void test_a_reading_is_neither_invented_nor_pinned(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGE(GAUGE("'source': 't'")));

	assert_item(rig, "0", "None");
	hear(rig, LIVE, "7300");
	assert_item(rig, "5000", "7300");
	rig_restart(rig, PAGE("{'name': 'it', 'type': 'gauge', 'max': 9000, 'source': 't'}"));
	assert_item(rig, "7300", "7300");
	hear(rig, LIVE, "unavailable");
	rig_restart(rig, NULL);
	assert_item(rig, "7300", "None");
	rig_restart(rig, PAGE(GAUGE(SOURCE("'placeholder': 0"))));
	assert_item(rig, "0", "None");
	rig_free(rig);
}

static void test_a_number_that_cannot_be_shown_is_still_the_reading(void **state UNUSED)
{
	struct rig *rig =
		rig_new(PAGE("{'name': 'it', 'type': 'number', " SOURCE("'placeholder': 9") "}"));

	hear(rig, LIVE, "4.4");
	assert_item(rig, "4", "4.4");
	assert_false(rig_feed(rig, "it", "-3"));
	assert_contains(rig->error.text, "outside 0..65535");
	assert_item(rig, "9", "-3");
	rig_free(rig);
}

static void test_placeholders(void **state UNUSED)
{
	static const char *const examples[][3] = {
		{ PAGE(GAUGE(SOURCE("'placeholder': '7'"))), "7", "7" },
		{ PAGE(GAUGE(SOURCE("'placeholder': '--'"))), "0", "1" },
		{ PAGE(GAUGE(SOURCE("'placeholder': 5001"))), "0", "1" },
		{ PAGE(GAUGE("'value': 3, " SOURCE("'placeholder': 7"))), "3", "7" },
		{ PAGE(TEXT("'format': '{:.1f}', " SOURCE("'placeholder': 0"))), "0", "0" },
		{ PAGE("{'name': 'it', 'type': 'toggle', " SOURCE("'placeholder': false") "}"),
		  "OFF", "OFF" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		struct rig *rig = rig_new(examples[i][0]);

		assert_item(rig, examples[i][1], "None");
		hear(rig, LIVE, "1");
		hear(rig, LIVE, "unknown");
		assert_item(rig, examples[i][2], "None");
		rig_free(rig);
	}
}

static void reconnect(struct rig *rig)
{
	hear(rig, REPLAYED, "60");
}

static void restart(struct rig *rig)
{
	rig_restart(rig, NULL);
	reconnect(rig);
}

static void edit_the_label(struct rig *rig)
{
	rig_restart(rig, PAGE(TEXT("'label': 'New', " STALE)));
	reconnect(rig);
}

static void leave_the_layout(struct rig *rig)
{
	assert_true(rig_run(rig, screen_set_layout, "{'pages': []}"));
	rig_restart(rig, NULL);
	screen_reset_layout(rig->screen);
	reconnect(rig);
}

static void test_the_age_survives(void **state UNUSED)
{
	static void (*const interruptions[])(
		struct rig *rig) = { reconnect, restart, edit_the_label, leave_the_layout };

	for (size_t i = 0; i < ARRAY_SIZE(interruptions) * 2; i++) {
		struct rig *rig = rig_new(PAGE(TEXT(STALE)));

		rig_wait(rig, SECONDS(20));
		hear(rig, i % 2 ? REPLAYED : LIVE, "60");
		rig_wait(rig, SECONDS(40));
		interruptions[i / 2](rig);
		rig_wait(rig, SECONDS(19));
		assert_item(rig, "60", "60");
		rig_wait(rig, SECONDS(1));
		assert_item(rig, "--", "None");
		interruptions[i / 2](rig);
		assert_item(rig, "--", "None");
		hear(rig, LIVE, "60");
		assert_item(rig, "60", "60");
		rig_free(rig);
	}
}

static void test_only_a_replay_that_says_something_new_renews(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGE(TEXT(STALE)));

	hear(rig, REPLAYED, "60");
	hear(rig, LIVE, "70"); /* not retained */
	restart(rig);
	assert_item(rig, "70", "70");
	hear(rig, LIVE, "unavailable");
	restart(rig);
	assert_item(rig, "--", "None");
	rig_wait(rig, SECONDS(60));
	restart(rig);
	assert_item(rig, "--", "None");
	hear(rig, REPLAYED, "80");
	assert_item(rig, "80", "80");
	rig_free(rig);

	rig = rig_new(PAGE(TEXT("'source': 't'")));
	hear(rig, REPLAYED, "60");
	hear(rig, LIVE, "70");
	restart(rig); /* it went back while we were away */
	assert_item(rig, "60", "60");
	rig_free(rig);
}

static void test_a_steady_reading_is_fresh_after_a_crash_and_seldom_saved(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGE(TEXT(STALE)));
	int lines = 0;

	for (int i = 0; i < 600; i++) {
		hear(rig, LIVE, "60");
		rig_wait(rig, SECONDS(1));
	}
	for (const char *rest = rig->journal.data; (rest = strchr(rest, '\n')); rest++)
		lines++;
	assert_in_range(lines, 90, 110);
	rig_restart(rig, NULL);
	rig_wait(rig, SECONDS(53));
	assert_item(rig, "60", "60");
	rig_wait(rig, SECONDS(6));
	assert_item(rig, "--", "None");
	rig_free(rig);
}

static void test_time_passes_while_the_daemon_is_stopped(void **state UNUSED)
{
	static const int jumps[] = { 61, -3600 };

	for (size_t i = 0; i < ARRAY_SIZE(jumps); i++) {
		struct rig *rig = rig_new(PAGE(TEXT(STALE)));

		hear(rig, LIVE, "60");
		rig->clock.local_at_zero += jumps[i];
		rig_restart(rig, NULL);
		assert_item(rig, "--", "None");
		rig_free(rig);
	}
}

static void test_a_clock_that_is_set_after_boot_ages_only_what_was_restored(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGE(TEXT(STALE)));

	hear(rig, LIVE, "60");
	rig->clock.local_at_zero += 86400;
	rig_wait(rig, SECONDS(10));
	rig_restart(rig, NULL);
	assert_item(rig, "60", "60");
	rig->clock.local_at_zero += 86400;
	rig_wait(rig, SECONDS(10));
	assert_item(rig, "--", "None");
	rig_free(rig);
}

#define VOLTS "'format': '{:.1f} V', "

static void test_an_edit_leaves_nothing_of_the_old_source(void **state UNUSED)
{
	static const char *const edits[][2] = {
		{ PAGE(TEXT("'format': '{:.1f} A', 'source': 'other'")), "--" },
		{ PAGE(TEXT(VOLTS SOURCE("'field': 'v'"))), "--" },
		{ PAGE(TEXT(VOLTS SOURCE("'scale': 2"))), "--" },
		{ PAGE(TEXT(VOLTS "'value': 1")), "1.0 V" },
		{ PAGE(TEXT("'format': '{:.2f} volts', 'source': 't'")), "12.34 volts" },
		{ "'decimal': ',', " PAGE(TEXT(VOLTS "'source': 't'")), "12,3 V" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(edits); i++) {
		struct rig *rig = rig_new(PAGE(TEXT(VOLTS "'source': 't'")));

		hear(rig, LIVE, "12.34");
		rig_restart(rig, edits[i][0]);
		assert_string_equal(rig_value(rig, "it"), edits[i][1]);
		rig_restart(rig, NULL);
		assert_string_equal(rig_value(rig, "it"), edits[i][1]);
		rig_free(rig);
	}
}

static void test_a_text_that_was_set_follows_an_edit_too(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGE(TEXT(VOLTS "'x': 0")));

	assert_true(rig_set(rig, "it", "12.34"));
	rig_restart(rig, PAGE(TEXT("'format': '{:d} volts'")));
	assert_string_equal(rig_value(rig, "it"), "12 volts");
	rig_restart(rig, PAGE(TEXT("'x': 0")));
	assert_string_equal(rig_value(rig, "it"), "12.34");
	rig_restart(rig, PAGE(TEXT("'source': 't'")));
	assert_item(rig, "--", "None");
	rig_free(rig);
}

static void test_a_command_on_a_sourced_item_is_no_reading(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGE(TEXT(STALE)));

	hear(rig, LIVE, "60");
	assert_true(rig_set(rig, "it", "Testing"));
	rig_restart(rig, NULL);
	assert_item(rig, "Testing", "60");
	rig->clock.local_at_zero += 60;
	rig_restart(rig, NULL);
	assert_item(rig, "--", "None");
	rig_free(rig);
}

static void test_availability(void **state UNUSED)
{
	static const char *const words[][2] = {
		{ "offline", "online" },
		{ "Offline", "Online" },
		{ "false", "true" },
		{ "{'state':'offline'}", "{'state':'online'}" },
		{ "lost", "ready" },
		{ "{'online':false}", "{'state':'OFF'}" },
		{ "{'value':null}", "{'value':0}" },
		{ "{'value':false,'status':'Dead'}", "{'status':'Asleep'}" },
		{ "", "{'value':1700000000}" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		struct rig *rig = rig_new(PAGE(TEXT(SOURCE("'availability': 'a'"))));

		hear(rig, LIVE, "60");
		assert_item(rig, "60", "60");
		hear(rig, AVAILABILITY, words[i][0]);
		restart(rig);
		assert_item(rig, "--", "None");
		hear(rig, AVAILABILITY | REPLAYED, words[i][1]);
		assert_item(rig, "60", "60");
		rig_free(rig);
	}
}

static void test_an_online_that_was_missed_is_made_up_for_by_a_new_value(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGE(TEXT(SOURCE("'availability': 'a'"))));

	hear(rig, AVAILABILITY, "offline");
	hear(rig, LIVE, "1");
	screen_note_reconnect(rig->screen);
	hear(rig, AVAILABILITY | REPLAYED, "offline");
	hear(rig, LIVE, "2");
	screen_note_reconnect(rig->screen);
	hear(rig, REPLAYED, "3");
	assert_item(rig, "--", "None");
	hear(rig, LIVE, "4");
	assert_item(rig, "4", "4");
	rig_free(rig);
}

static void test_a_heartbeat_vouches_for_a_silent_source(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGE(TEXT(
		SOURCE("'availability': {'topic': 'a', 'field': 'value', 'stale_after': 10}"))));

	hear(rig, LIVE, "60");
	for (int i = 0; i < 100; i++) {
		rig_wait(rig, SECONDS(3));
		hear(rig, AVAILABILITY, "{'value':1700000000}");
	}
	assert_events(rig, "it=60 ");
	rig_wait(rig, SECONDS(9));
	restart(rig);
	hear(rig, AVAILABILITY | REPLAYED, "{'value':1700000000}");
	assert_item(rig, "60", "60");
	rig_wait(rig, SECONDS(1));
	assert_item(rig, "--", "None");
	hear(rig, AVAILABILITY, "{'value':1700000003}");
	assert_item(rig, "60", "60");
	rig_free(rig);
}

static void test_an_item_s_own_stale_after_watches_a_local_program(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGE(GAUGE("'stale_after': 5, 'placeholder': 0")));

	assert_item(rig, "0", "None");
	for (int i = 0; i < 3; i++) {
		assert_true(rig_set(rig, "it", "7300"));
		rig_wait(rig, SECONDS(4));
	}
	assert_false(rig_set(rig, "it", "lots"));
	rig_restart(rig, NULL);
	assert_item(rig, "5000", "7300");
	rig_wait(rig, SECONDS(1));
	assert_item(rig, "0", "None");
	assert_true(rig_set(rig, "it", "3") && rig_set(rig, "it", "unknown"));
	assert_item(rig, "0", "None");
	rig_free(rig);
}

static void test_a_value_from_a_release_without_readings_stays_but_is_not_one(void **state UNUSED)
{
	struct rig *rig = rig_new(PAGE(TEXT(VOLTS STALE)));

	buffer_clear(&rig->journal);
	buffer_add_text(&rig->journal, "{\"format\":1,\"sequence\":1,\"displays\":{\"hall\":"
				       "{\"values\":{\"it\":\"12.3 V\"}}}}\n");
	rig_restart(rig, NULL);
	rig_restart(rig, NULL);
	assert_item(rig, "12.3 V", "None");
	rig_wait(rig, SECONDS(60));
	assert_item(rig, "--", "None");
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_reading_is_neither_invented_nor_pinned),
		cmocka_unit_test(test_a_number_that_cannot_be_shown_is_still_the_reading),
		cmocka_unit_test(test_placeholders),
		cmocka_unit_test(test_the_age_survives),
		cmocka_unit_test(test_only_a_replay_that_says_something_new_renews),
		cmocka_unit_test(test_a_steady_reading_is_fresh_after_a_crash_and_seldom_saved),
		cmocka_unit_test(test_time_passes_while_the_daemon_is_stopped),
		cmocka_unit_test(test_a_clock_that_is_set_after_boot_ages_only_what_was_restored),
		cmocka_unit_test(test_an_edit_leaves_nothing_of_the_old_source),
		cmocka_unit_test(test_a_text_that_was_set_follows_an_edit_too),
		cmocka_unit_test(test_a_command_on_a_sourced_item_is_no_reading),
		cmocka_unit_test(test_availability),
		cmocka_unit_test(test_an_online_that_was_missed_is_made_up_for_by_a_new_value),
		cmocka_unit_test(test_a_heartbeat_vouches_for_a_silent_source),
		cmocka_unit_test(test_an_item_s_own_stale_after_watches_a_local_program),
		cmocka_unit_test(test_a_value_from_a_release_without_readings_stays_but_is_not_one),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
