/* The settings of the panels without CAN. */
#pragma once

#include "layout/look.h"

enum bus_kind {
	BUS_UART,
	BUS_I2C,
	BUS_SPI,
	BUS_GPIO,
};

/* The order of `wiring.pins` on a WS0010. */
enum {
	PIN_RS,
	PIN_E,
	PIN_DB4,
	WS0010_PIN_COUNT = PIN_DB4 + 4,
};

/* And on an SSD1305, whose reset line is optional. On I2C there is no D/C line. */
enum {
	PIN_RESET,
	PIN_DC,
};

#define NO_PIN (-1)

enum output_kind {
	OUTPUT_NONE,
	OUTPUT_GPIO,
	OUTPUT_PWM,
};

/* The buzzer or the vibration motor. */
struct output_wiring {
	enum output_kind kind;
	const char *chip;
	int number;    /* the line or channel */
	int frequency; /* Hz; 0 is a steady level on a GPIO line */
	int duty;      /* per cent */
};

enum saver_mode {
	SAVER_SHIFT,
	SAVER_BLANK,
	SAVER_OFF,
};

struct wiring {
	enum bus_kind bus;
	const char *device;
	int speed;	      /* baud on a UART, Hz on SPI */
	int address;	      /* on I2C */
	const char *gpiochip; /* NULL if `pins` are a PCF8574's, or there are none */
	int pins[WS0010_PIN_COUNT];
	int refresh; /* seconds between complete rewrites; 0 for never */

	/* The OLEDs */
	enum saver_mode saver;
	int saver_after; /* seconds */

	/* The WEP012832A */
	int rotate; /* degrees, clockwise */
	int column_offset;
	struct output_wiring buzzer;
	struct output_wiring motor;

	/* The WF57M */
	struct theme theme;
	bool fill_with_lines;
};
