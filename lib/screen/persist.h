/* What a screen knows beyond what it shows, for keeping it across restarts. */
#pragma once

#include "screen/request.h"

/* True while a layout that was sent at run time stands in for the file's. */
bool screen_has_own_layout(const struct screen *screen);
/* True if the screen would keep a value of this name. */
bool screen_knows_item(const struct screen *screen, const char *name);
/* A new reference, or NULL if the item was never set, or if its value follows from its reading. */
json_t *screen_save_value(const struct screen *screen, const struct item *item);
/* A new reference, or NULL if the item has none to keep. */
json_t *screen_save_reading(const struct screen *screen, const struct item *item);
/* Likewise, for a source of which nothing has been heard. */
json_t *screen_blank_reading(const struct item *item);
/* Takes both by name. Skips a value that no longer fits, and all that came from another source. */
void screen_restore_values(struct screen *screen, json_t *values, json_t *readings);

struct backlight screen_backlight_setting(const struct screen *screen);
void screen_restore_backlight(struct screen *screen, struct backlight backlight);

/* A new reference: the backgrounds that were set, for screen_restore_backgrounds(). */
json_t *screen_save_backgrounds(const struct screen *screen);
void screen_restore_backgrounds(struct screen *screen, json_t *saved);

/* Takes a display's sections of the state, for what SCREEN_SAVE put there. Restore values first. */
void screen_restore_saved(struct screen *screen, const json_t *sections);
/* Has what belongs to no rule, alarm or PIN of the layout removed, by SCREEN_SAVE. */
void screen_prune_saved(struct screen *screen);
