/*
 * The WF57M's PWM output. It is left alone until a layout uses it, and stopped when none does any
 * more. The module keeps it running by itself, so that it is in use is saved across restarts.
 */
#pragma once

#include "screen/panel.h"
#include "util/buffer.h"

struct mseries_pwm {
	struct screen *screen;
	bool known; /* the module has the frequency in use, and `duty` */
	int duty;
	bool first_use; /* the latest frame is the one that put the output to use */
};

/* Appends a frame if the output differs from its item. */
void mseries_pwm_plan(struct mseries_pwm *pwm, struct buffer *out);
/* What came of that frame. */
void mseries_pwm_acknowledged(struct mseries_pwm *pwm);
void mseries_pwm_refused(struct mseries_pwm *pwm);
/* Appends the frame that stops the output. False, with no frame, if it is not in use. */
bool mseries_pwm_add_stop(const struct mseries_pwm *pwm, struct buffer *out);
