/* PWM channels, through sysfs. Both functions set errno on failure. */
#pragma once

#include <stdbool.h>

/* Sets a channel up, stopped. `duty` is in per cent. Returns a descriptor, or -1. */
int pwm_open(const char *chip, int channel, int frequency, int duty);
bool pwm_enable(int fd, bool on);
