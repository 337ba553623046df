/* What holds for every layout and screen, whatever went into them. */
#pragma once

#include "screen/screen.h"
#include "state/state.h"
#include "tests/fuzz/fuzz.h"
#include "tests/unit/fake_clock.h"

void require_sound_value(const struct item *item, const struct value *value);
void require_sound_layout(const struct display_config *config, const struct layout *layout);
void require_sound_screen(const struct screen *screen);
struct state *require_loadable(const struct buffer *journal);
/*
 * A daemon that starts on `journal` has the same screen and alarms, and runs no rule again.
 * No finger may be on the screen.
 */
void require_restorable(const struct screen *screen, const struct buffer *journal,
			const struct fake_clock *now);
