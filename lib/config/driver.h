/* What a family of panels, and each way of reaching one, adds to a display's settings. */
#pragma once

#include "config/config.h"
#include "json/reader.h"

/* How a panel is reached. daemon/transports/ has the I/O for each `key`. */
struct transport {
	const char *key;      /* in a display's settings, such as "can" */
	size_t settings_size; /* of display_config.transport_settings, which starts as zeros */
	void (*read)(const struct reader *display, struct display_config *config);

	/* The rest is for a line that displays can share, and may be NULL. */

	/* Checks a display against the others on its line, and fills in what depends on them. */
	void (*resolve_link)(const struct reader *displays, struct config *config,
			     struct display_config *display);
	/* Compares what resolve_link() filled in. */
	bool (*same_link)(const struct display_config *a, const struct display_config *b);
};

#define MAX_TRANSPORTS 4 /* of one driver */

/* What a family of panels can draw, and how. */
struct driver {
	const struct transport *transports[MAX_TRANSPORTS + 1];

	/* Keys beside the common ones and the transports'. Either may be NULL. */
	const char *const *display_keys;
	const char *const *item_keys;

	size_t settings_size; /* of display_config.settings, which starts as zeros */
	/* Calls transport_read(). May correct the size, `has_buzzer` and `notification`. */
	void (*read_display)(const struct reader *display, struct display_config *config);
	/* Fills in `look`, given the rest of the item. NULL if the firmware decides the looks. */
	void (*read_look)(const struct reader *reader, const struct display_config *config,
			  struct item *item);

	/* The code that drives the panel, for the "uart" transport; and for I2C, SPI and GPIO. */
	const struct serial_protocol *serial;
	const struct oled_chip *chip;
};

/* Reads the one transport of its driver that the display names. */
void transport_read(const struct reader *display, struct display_config *config);
