/* What holds for every layout and screen, whatever went into them. */
#pragma once

#include "screen/screen.h"
#include "state/state.h"
#include "tests/fuzz/fuzz.h"

void require_sound_value(const struct item *item, const struct value *value);
void require_sound_layout(const struct display_config *config, const struct layout *layout);
void require_sound_screen(const struct screen *screen);
/* A daemon that starts on `journal` has the same screen. No finger may be on it. */
void require_restorable(const struct screen *screen, const struct buffer *journal, usec_t now);
