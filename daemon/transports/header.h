/*
 * Finds the chips behind a Raspberry Pi's pin header, whose numbers differ from one kernel to the
 * next. On any other board, each of these gives the first chip. Free the path.
 */
#pragma once

char *header_find_gpiochip(void);
char *header_find_pwmchip(void);
