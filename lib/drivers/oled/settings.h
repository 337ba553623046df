/* The settings of an OLED module, other than its wiring. */
#pragma once

#include "config/driver.h"

#define OLED_KEYS "refresh", "screen_saver"

enum saver_mode {
	SAVER_SHIFT,
	SAVER_BLANK,
	SAVER_OFF,
};

struct oled_settings {
	int refresh; /* seconds between complete rewrites; 0 for never */
	enum saver_mode saver;
	int saver_after; /* seconds */

	/* The WEP012832A */
	int rotate; /* degrees, clockwise */
	int column_offset;
};

extern const struct driver ssd1305_driver;
extern const struct driver ws0010_driver;

static inline const struct oled_settings *oled_settings(const struct display_config *config)
{
	return config->settings;
}

/* Reads the OLED_KEYS. */
void oled_settings_read(const struct reader *reader, struct oled_settings *settings);
