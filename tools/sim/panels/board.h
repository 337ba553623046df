/* An OLED module on a host's buses. It listens on all that its controller can be wired to. */
#pragma once

#include "layout/model.h"
#include "tools/sim/panels/ssd1305.h"
#include "tools/sim/panels/ws0010.h"

/* The wiring is always this. A PCF8574 has RS on P0, R/W on P1, E on P2 and data on P4 to P7. */
enum {
	BOARD_BUZZER = 12,
	BOARD_MOTOR = 13,
	BOARD_DC = 24,
	BOARD_RESET = 25,

	BOARD_RS = 22,
	BOARD_E = 17,
	BOARD_DB4 = 25,
	BOARD_DB5 = 24,
	BOARD_DB6 = 23,
	BOARD_DB7 = 18,

	BOARD_BUZZER_CHANNEL = 0,
	BOARD_MOTOR_CHANNEL = 1,
};

struct board;

/* What differs between the controllers. */
struct board_controller {
	int address;	/* the usual one on I2C */
	bool has_cells; /* it shows characters, not pixels */
	void (*i2c)(struct board *board, const uint8_t *bytes, size_t size, usec_t now);
	void (*spi)(struct board *board, const uint8_t *bytes, size_t size); /* or NULL */
	/* The lines in `mask` have just been set. All had the levels in `before`. */
	void (*lines)(struct board *board, uint32_t mask, uint32_t before, usec_t now);
	bool (*is_lit)(const struct board *board, int x, int y);
	int (*brightness)(const struct board *board);
};

struct board {
	const struct board_controller *controller;
	int address;
	int column_offset;
	bool plugged;
	struct sim_ssd1305 ssd1305;
	struct sim_ws0010 ws0010;
	uint32_t levels; /* of lines 0 to 31 */
	uint8_t port;	 /* of the PCF8574 */
	bool in_reset;
	bool buzzing;
	bool motor;

	void (*on_ws0010_byte)(void *context, bool is_data, uint8_t byte); /* optional */
	void *context;

	long beeps;
	long bytes;  /* that reached the controller */
	long errors; /* unknown commands, and writes to a busy controller */
};

void board_init(struct board *board, enum driver_id driver);
void board_power_up(struct board *board);
/* False if nothing acknowledges. */
bool board_i2c(struct board *board, int address, const uint8_t *bytes, size_t size, usec_t now);
void board_spi(struct board *board, const uint8_t *bytes, size_t size);
/* The lines in `mask` take their levels all at once. */
void board_lines(struct board *board, uint32_t mask, uint32_t levels, usec_t now);
void board_pwm(struct board *board, int channel, bool on);

bool board_is_lit(const struct board *board, int x, int y);
/* 0 to 100. */
int board_brightness(const struct board *board);
