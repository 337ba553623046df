/* The state's files, cut at every length as a power cut or a full disk may leave them. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "state/state.h"

#define RECORDS 12
#define SNAPSHOT_AT 5

static struct {
	struct buffer journal;
	struct buffer snapshot;
	size_t ends[RECORDS];	 /* of each record in the journal */
	json_t *states[RECORDS]; /* as each record leaves it */
} files;

static void change(struct state *state, int step)
{
	state_put(state, "hall", "values", "power", json_real(step / 3.0));
	state_put(state, "hall", "values", "title", json_sprintf("Küche\n\"%d\" 😀]", step));
	state_put(state, "hall", "topics", "Küche/\"a\"\\b\n", json_boolean(step % 2));
	state_put(state, "hall", "topics", "not UTF-8: \xFF", json_integer(step));
	state_put(state, "porch", "screen", "layout",
		  step % 2 ? json_pack("{s[{si}]}", "pages", "stored", step) : NULL);
}

static int write_files(void **context UNUSED)
{
	struct state *state = state_new();

	for (int i = 0; i < RECORDS; i++) {
		change(state, i);
		if (i == 0)
			state_write_all(state, &files.journal);
		else
			state_write_changes(state, &files.journal);
		if (i == SNAPSHOT_AT)
			state_write_all(state, &files.snapshot);
		files.ends[i] = files.journal.length;
		files.states[i] = json_deep_copy(state_displays(state));
	}
	state_free(state);
	return 0;
}

static int free_files(void **context UNUSED)
{
	for (int i = 0; i < RECORDS; i++)
		json_decref(files.states[i]);
	buffer_release(&files.journal);
	buffer_release(&files.snapshot);
	return 0;
}

/* Both lengths are of what is left of a file. Returns how the snapshot loaded. */
static enum state_load check_load(size_t snapshot_length, size_t journal_length, int record)
{
	struct state *state = state_new();
	json_auto_t *nothing = json_object();
	struct error error;
	enum state_load result =
		state_load_snapshot(state, files.snapshot.data, snapshot_length, &error);

	assert_int_equal(state_load_journal(state, files.journal.data, journal_length, &error),
			 STATE_LOADED);
	if (!json_equal(state_displays(state), record < 0 ? nothing : files.states[record]))
		fail_msg("%zu bytes of snapshot and %zu of journal do not give record %d",
			 snapshot_length, journal_length, record);
	state_free(state);
	return result;
}

static void test_a_cut_journal_gives_its_whole_records(void **context UNUSED)
{
	int last_whole = -1;

	for (size_t length = 0; length <= files.journal.length; length++) {
		last_whole += length == files.ends[last_whole + 1];
		check_load(0, length, last_whole);
		check_load(files.snapshot.length, length, MAX(last_whole, SNAPSHOT_AT));
	}
	assert_int_equal(last_whole, RECORDS - 1);
}

static void test_a_cut_snapshot_is_damaged_and_the_journal_serves(void **context UNUSED)
{
	/* Only the newline can be spared. */
	for (size_t length = 0; length < files.snapshot.length - 1; length++) {
		assert_int_equal(check_load(length, 0, -1), STATE_DAMAGED);
		check_load(length, files.journal.length, RECORDS - 1);
	}
	assert_int_equal(check_load(files.snapshot.length - 1, 0, SNAPSHOT_AT), STATE_LOADED);
}

static void test_a_hole_in_the_journal_keeps_what_came_before(void **context UNUSED)
{
	int last_whole = -1;

	for (size_t hole = 0; hole < files.ends[RECORDS - 2]; hole++) {
		AUTO_FREE char *text = xstrdup(files.journal.data);
		struct state *state = state_new();
		struct error error;

		last_whole += hole == files.ends[last_whole + 1];
		memset(&text[hole], 0, 8);
		assert_int_equal(state_load_journal(state, text, files.journal.length, &error),
				 STATE_DAMAGED);
		assert_true(last_whole < 0 ||
			    json_equal(state_displays(state), files.states[last_whole]));
		state_free(state);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_cut_journal_gives_its_whole_records),
		cmocka_unit_test(test_a_cut_snapshot_is_damaged_and_the_journal_serves),
		cmocka_unit_test(test_a_hole_in_the_journal_keeps_what_came_before),
	};

	return cmocka_run_group_tests(tests, write_files, free_files);
}
