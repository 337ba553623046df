/* The kernel's I2C, SPI, GPIO and PWM devices. Using one can block, so do that on a worker. */
#pragma once

#include <stddef.h>

#include "drivers/oled/wiring.h"
#include "util/error.h"

enum device_kind {
	DEVICE_I2C,
	DEVICE_SPI,
	DEVICE_LINES,
	DEVICE_PWM,
};

/* A device is opened at its first use, and closed when a use fails. */
struct device {
	enum device_kind kind;
	char *path;	/* NULL if there is no such device */
	bool automatic; /* `path` is looked up each time the device is opened */
	int fd;
	bool simulated;

	int address;		     /* I2C */
	int speed;		     /* SPI */
	int lines[WS0010_PIN_COUNT]; /* GPIO; some may be NO_PIN */
	int channel;		     /* PWM */
	int frequency;
	int duty;
};

/* Each copies what it needs. */
struct device device_for_bus(const struct wiring *wiring);
struct device device_for_pins(const struct wiring *wiring);
struct device device_for_output(const struct output_wiring *output);

bool device_write(struct device *device, const uint8_t *bytes, size_t size, struct error *error);
/* Bit n of `levels` is for `lines[n]`. Bit 0 runs or stops a PWM channel. */
bool device_set(struct device *device, unsigned int levels, struct error *error);
void device_release(struct device *device);

/* Adds what to check, for the faults that a first installation meets. Returns false. */
bool device_explain(struct error *error, const char *doing, const char *path, int cause);
