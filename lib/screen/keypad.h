/* A dialog with two lines of text, and keys to type with. typing.c has what each key does. */
#pragma once

#include "screen/dialog.h"
#include "screen/typing.h"

#define MOST_KEYS 16

/* Embed it as struct dialog says. */
struct keypad {
	struct dialog dialog;
	struct typing typing;
	const char *words[MOST_KEYS + 1];
	struct dialog_keys keys;
};

/*
 * Opens it with all the digits if they fit, and else with keys that change one digit at a time.
 * Typing starts from the one that goes with those. If neither fits, it is freed.
 */
bool keypad_open(struct screen *screen, struct keypad *keypad, struct typing on_digits,
		 struct typing one_by_one, struct error *error);
/* The `unit` may be NULL. It is left out before any of `line` is. */
void keypad_show(struct keypad *keypad, const char *title, const char *line, const char *unit);
