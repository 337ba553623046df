/*
 * A digit that picks the display, a line with a snapshot, then a journal. A screen is restored from
 * whatever loads.
 */
#include "tests/fuzz/rig.h"

static void require_refusal_explained(enum state_load result, const struct error *error)
{
	if (result != STATE_LOADED)
		require_explained(error);
}

void fuzz_one(struct input input)
{
	const struct display_config *config = take_sample(&input);
	struct input snapshot = take_until(&input, '\n');
	struct state *state = state_new();
	struct error error = { 0 };
	struct fuzz_rig rig;

	require_refusal_explained(
		state_load_snapshot(state, (const char *)snapshot.data, snapshot.size, &error),
		&error);
	require_refusal_explained(
		state_load_journal(state, (const char *)input.data, input.size, &error), &error);
	rig_open(&rig, config, state);
	require_sound_layout(screen_config(rig.screen), screen_layout(rig.screen));
	rig_close(&rig);
}
