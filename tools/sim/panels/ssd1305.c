#include "tools/sim/panels/ssd1305.h"

#include <string.h>

#include "util/mem.h"

#define LINES (SIM_SSD1305_PAGES * 8)

enum {
	HORIZONTAL,
	VERTICAL,
	BY_PAGE,
};

static const struct {
	uint8_t first;
	uint8_t last;
	uint8_t arguments;
} commands[] = {
	{ 0x00, 0x1F, 0 }, { 0x20, 0x20, 1 }, { 0x21, 0x22, 2 }, { 0x26, 0x27, 4 },
	{ 0x29, 0x2A, 5 }, { 0x2E, 0x2F, 0 }, { 0x40, 0x7F, 0 }, { 0x81, 0x82, 1 },
	{ 0x91, 0x93, 4 }, { 0xA0, 0xA1, 0 }, { 0xA3, 0xA3, 2 }, { 0xA4, 0xA7, 0 },
	{ 0xA8, 0xA8, 1 }, { 0xAB, 0xAB, 3 }, { 0xAC, 0xAC, 0 }, { 0xAD, 0xAD, 1 },
	{ 0xAE, 0xB7, 0 }, { 0xC0, 0xC0, 0 }, { 0xC8, 0xC8, 0 }, { 0xD3, 0xD3, 1 },
	{ 0xD5, 0xD5, 1 }, { 0xD8, 0xDB, 1 }, { 0xE0, 0xE0, 0 }, { 0xE3, 0xE3, 0 },
	{ 0xEE, 0xEE, 0 },
};

void sim_ssd1305_reset(struct sim_ssd1305 *chip)
{
	struct sim_ssd1305 fresh = {
		.addressing = BY_PAGE,
		.columns = { 0, SIM_SSD1305_COLUMNS - 1 },
		.pages = { 0, SIM_SSD1305_PAGES - 1 },
		.last_row = LINES - 1,
		.contrast = 0x80,
	};

	memcpy(fresh.ram, chip->ram, sizeof(fresh.ram));
	*chip = fresh;
}

void sim_ssd1305_power_up(struct sim_ssd1305 *chip)
{
	for (size_t i = 0; i < sizeof(chip->ram); i++)
		chip->ram[i / SIM_SSD1305_COLUMNS][i % SIM_SSD1305_COLUMNS] =
			(uint8_t)(i * i * 37 + 1);
	sim_ssd1305_reset(chip);
}

static void set_option(struct sim_ssd1305 *chip, uint8_t code)
{
	if (code == 0xA0 || code == 0xA1)
		chip->columns_mirrored = code & 1;
	else if (code == 0xA4 || code == 0xA5)
		chip->all_lit = code & 1;
	else if (code == 0xA6 || code == 0xA7)
		chip->inverted = code & 1;
	else if (code == 0xAC || code == 0xAE || code == 0xAF)
		chip->on = code != 0xAE;
	else if (code == 0xC0 || code == 0xC8)
		chip->rows_mirrored = code == 0xC8;
}

static void execute(struct sim_ssd1305 *chip, const uint8_t *command)
{
	uint8_t code = command[0];

	if (code <= 0x0F) {
		chip->column = (chip->column & 0xF0) | code;
	} else if (code <= 0x1F) {
		chip->column = (chip->column & 0x0F) | (code & 0x0F) << 4;
	} else if (code == 0x20) {
		chip->addressing = MIN(command[1] & 3, BY_PAGE);
	} else if (code == 0x21) {
		chip->column = chip->columns[0] = command[1];
		chip->columns[1] = command[2];
	} else if (code == 0x22) {
		chip->page = chip->pages[0] = command[1] % SIM_SSD1305_PAGES;
		chip->pages[1] = command[2] % SIM_SSD1305_PAGES;
	} else if (code >= 0x40 && code <= 0x7F) {
		chip->start_line = code % LINES;
	} else if (code == 0x81) {
		chip->contrast = command[1];
	} else if (code == 0xA8) {
		chip->last_row = command[1] % LINES;
	} else if (code >= 0xB0 && code <= 0xB7) {
		chip->page = code - 0xB0;
	} else if (code == 0xD3) {
		chip->line_offset = command[1] % LINES;
	} else {
		set_option(chip, code);
	}
}

/* Returns true when it wraps. */
static bool advance(int *position, const int window[2])
{
	bool wraps = *position >= window[1];

	*position = wraps ? window[0] : *position + 1;
	return wraps;
}

static void write_ram(struct sim_ssd1305 *chip, uint8_t byte)
{
	if (chip->column < SIM_SSD1305_COLUMNS)
		chip->ram[chip->page][chip->column] = byte;
	if (chip->addressing == BY_PAGE)
		advance(&chip->column, (const int[]){ 0, SIM_SSD1305_COLUMNS - 1 });
	else if (chip->addressing == HORIZONTAL && advance(&chip->column, chip->columns))
		advance(&chip->page, chip->pages);
	else if (chip->addressing == VERTICAL && advance(&chip->page, chip->pages))
		advance(&chip->column, chip->columns);
}

bool sim_ssd1305_take(struct sim_ssd1305 *chip, bool is_data, uint8_t byte)
{
	if (is_data) {
		write_ram(chip, byte);
		return true;
	}
	chip->command[chip->command_length++] = byte;
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (chip->command[0] < commands[i].first || chip->command[0] > commands[i].last)
			continue;
		if (chip->command_length > commands[i].arguments) {
			execute(chip, chip->command);
			chip->command_length = 0;
		}
		return true;
	}
	chip->command_length = 0;
	return false;
}

bool sim_ssd1305_is_lit(const struct sim_ssd1305 *chip, int column_offset, int x, int y)
{
	int column = x + column_offset;
	int row = chip->rows_mirrored ? y : chip->last_row - y;

	if (!chip->on || y > chip->last_row)
		return false;
	if (!chip->columns_mirrored)
		column = SIM_SSD1305_COLUMNS - 1 - column;
	row = (row + chip->start_line + chip->line_offset) % LINES;
	return chip->all_lit || (chip->ram[row / 8][column] >> row % 8 & 1) != chip->inverted;
}
