/* How an OLED module is wired to the host: the link of the "i2c", "spi" and "gpio" transports. */
#pragma once

#include "config/config.h"
#include "json/reader.h"

enum bus_kind {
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
#define LAST_GPIO_LINE 1023
/* In place of a path: the GPIO or PWM chip of the board's pin header, which the daemon looks for.
 */
#define AUTO_CHIP "auto"
/* What that is on most boards. */
#define FIRST_GPIOCHIP "/dev/gpiochip0"
#define FIRST_PWMCHIP "/sys/class/pwm/pwmchip0"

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

struct wiring {
	enum bus_kind bus;
	const char *device;
	int speed;	      /* Hz, on SPI */
	int address;	      /* on I2C */
	const char *gpiochip; /* NULL if `pins` are a PCF8574's, or there are none */
	int pins[WS0010_PIN_COUNT];
	struct output_wiring buzzer;
	struct output_wiring motor;
};

static inline const struct wiring *oled_wiring(const struct display_config *config)
{
	return config->transport_settings;
}

/* The rest is for the transports' read(). */

/* Returns the display's wiring, with no pin in use yet. */
struct wiring *wiring_start(struct display_config *config, enum bus_kind bus);
/* A GPIO line that must be given. */
int wiring_read_line(const struct reader *link, const char *key);
/* Fails if two pins have the same line. */
void wiring_check_pins(const struct reader *link, const int pins[WS0010_PIN_COUNT]);
/* Reads "buzzer" and "motor", which must not take a line that is in use. */
void wiring_read_outputs(const struct reader *display, struct wiring *wiring);
