/* An SSD1305, as the WEP012832A has it wired to its screen. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SIM_SSD1305_COLUMNS 132
#define SIM_SSD1305_PAGES 8

struct sim_ssd1305 {
	uint8_t ram[SIM_SSD1305_PAGES][SIM_SSD1305_COLUMNS];
	uint8_t command[6];
	size_t command_length; /* so far */
	int addressing;
	int column;
	int page;
	int columns[2]; /* the window, outside page addressing */
	int pages[2];
	int start_line;
	int line_offset;
	int last_row;
	int contrast;
	bool on;
	bool inverted;
	bool all_lit;
	bool columns_mirrored;
	bool rows_mirrored;
};

/* Leaves noise in the RAM, as a real one does. */
void sim_ssd1305_power_up(struct sim_ssd1305 *chip);
void sim_ssd1305_reset(struct sim_ssd1305 *chip);
/* False for a command that the chip does not have. */
bool sim_ssd1305_take(struct sim_ssd1305 *chip, bool is_data, uint8_t byte);
/* The screen begins at `column_offset` of a mirrored RAM. */
bool sim_ssd1305_is_lit(const struct sim_ssd1305 *chip, int column_offset, int x, int y);
