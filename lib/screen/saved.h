/*
 * What conditions, rules, alarms and PINs have to remember. Each keeps it here as JSON, and reads
 * it back for a new layout and after a restart alike. For this folder only.
 */
#pragma once

#include "screen/screen.h"

enum saved_section {
	SAVED_CONDITIONS,
	SAVED_RULES,
	SAVED_ALARMS,
	SAVED_PINS,
	SAVED_SECTION_COUNT,
};

/* Borrowed; NULL if absent. */
json_t *saved_get(const struct screen *screen, enum saved_section section, const char *key);
/* Takes over the reference to `value`. NULL removes the key. */
void saved_put(struct screen *screen, enum saved_section section, const char *key, json_t *value);
/* Asks for all changes so far to outlast a power cut. Each such wish wears an SD card. */
void saved_hurry(struct screen *screen);
/* Replaces everything with what is in a display's saved state. */
void saved_load(struct screen *screen, const json_t *saved_sections);
