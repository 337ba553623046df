/*
 * The state of each alarm, after the life cycle of ISA-18.2:
 *
 *     normal ──begins──> active ──acknowledge──> acknowledged ──ends──> normal
 *                         │  ^
 *                    ends v  │ begins
 *                       returned ──acknowledge──> normal
 */
#pragma once

#include "screen/screen.h"

enum alarm_state {
	ALARM_NORMAL,
	ALARM_ACTIVE,
	ALARM_ACKNOWLEDGED,
	ALARM_RETURNED, /* it is over, but nobody has seen it */
	ALARM_STATE_COUNT,
};

const char *alarm_state_name(enum alarm_state state);
enum alarm_state screen_alarm_state(const struct screen *screen, const struct alarm *alarm);
/* The input is the alarm's name. For one that needs no acknowledging, it does nothing. */
bool screen_acknowledge(struct screen *screen, json_t *input, struct error *error);
