/* Single keys from the terminal, which is put back as it was even if a signal ends the program. */
#pragma once

#include <signal.h>
#include <stdbool.h>
#include <termios.h>

enum key {
	KEY_OTHER,
	KEY_NEXT,
	KEY_BACK,
	KEY_QUIT,
};

struct keyboard {
	int fd;	     /* readable when there is a key; -1 if standard input is not our terminal */
	int signals; /* readable when a signal is waiting to end the program */
	struct termios settings;
	sigset_t mask;
};

/* From here on, the signals that would end the program wait for keyboard_close(). */
void keyboard_open(struct keyboard *keyboard);
void keyboard_close(struct keyboard *keyboard);
enum key keyboard_read(const struct keyboard *keyboard);
