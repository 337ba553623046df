/* A script, for a display with every kind of reading. */
#include "tests/fuzz/script.h"

#define MOST_LINES 24

void fuzz_one(struct input input)
{
	struct fuzz_rig rig;

	rig_open(&rig, sample_config(SAMPLE_READINGS), NULL);
	screen_report_shown(rig.screen, 0);
	for (int i = 0; i < MOST_LINES && input.size > 0; i++)
		script_run_line(&rig, take_until(&input, '\n'));
	rig_close(&rig);
}
