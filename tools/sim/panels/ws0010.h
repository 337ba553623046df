/* A WS0010 with four data lines connected, in character and in graphic mode. */
#pragma once

#include "util/timer.h"

#define SIM_WS0010_GRAPHIC_COLUMNS 100

struct sim_ws0010 {
	uint8_t cells[0x80];
	uint8_t glyphs[0x40];
	uint8_t graphics[2][SIM_WS0010_GRAPHIC_COLUMNS];
	int address;
	int graphic_row;
	int step;
	int shift;
	int font;
	bool addressing_glyphs;
	bool four_bits;
	bool two_rows;
	bool graphic;
	bool powered;
	bool on;

	bool has_high_nibble;
	uint8_t high_nibble;
	uint8_t last_byte;
	int zero_nibbles; /* in a row */
	usec_t busy_until;
};

enum sim_nibble {
	NIBBLE_MISSED, /* the chip was still busy clearing */
	NIBBLE_KEPT,
	NIBBLE_ENDS_BYTE,
};

const char *sim_ws0010_instruction_name(uint8_t code);
void sim_ws0010_power_up(struct sim_ws0010 *chip);
/* E has fallen. */
enum sim_nibble sim_ws0010_take(struct sim_ws0010 *chip, bool is_data, uint8_t nibble, usec_t now);
bool sim_ws0010_is_on(const struct sim_ws0010 *chip);
uint8_t sim_ws0010_code_at(const struct sim_ws0010 *chip, int column, int row);
/* In dots, five by eight to a cell. The built-in letters are not the chip's own shapes. */
bool sim_ws0010_is_lit(const struct sim_ws0010 *chip, int x, int y);
/* What a cell shows, with the host's own glyphs recognised where they can be. */
uint32_t sim_ws0010_character_at(const struct sim_ws0010 *chip, int column, int row);
