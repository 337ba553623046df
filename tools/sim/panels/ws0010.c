#include "tools/sim/panels/ws0010.h"

#include <string.h>

#include "draw/font.h"
#include "drivers/oled/ws0010_font.h"

#define CLEAR_TIME 6200 /* microseconds */
#define SYNC_NIBBLES 5
#define SECOND_ROW 0x40
#define ROW_CELLS 0x40
#define UNRECOGNISED 0xFFFD

const char *sim_ws0010_instruction_name(uint8_t code)
{
	static const char *const by_highest_bit[] = {
		"nothing",
		"clear",
		"home",
		"entry mode",
		"display on or off",
		"mode and power",
		"bus width and font",
		"glyph address",
		"cell address",
	};

	return by_highest_bit[code ? 32 - __builtin_clz(code) : 0];
}

void sim_ws0010_power_up(struct sim_ws0010 *chip)
{
	*chip = (struct sim_ws0010){ .step = 1 };
	memset(chip->cells, ' ', sizeof(chip->cells));
	memset(chip->glyphs, 0x15, sizeof(chip->glyphs));
}

static void go_home(struct sim_ws0010 *chip)
{
	chip->address = 0;
	chip->shift = 0;
	chip->addressing_glyphs = false;
}

static void shift_or_set_mode(struct sim_ws0010 *chip, uint8_t code)
{
	int direction = code & 0x04 ? 1 : -1;

	if ((code & 0x03) == 0x03) {
		chip->graphic = code & 0x08;
		chip->powered = code & 0x04;
	} else if (code & 0x08) {
		chip->shift = (chip->shift - direction) & (ROW_CELLS - 1);
	} else {
		chip->address = (chip->address + direction) & 0x7F;
	}
}

static void execute(struct sim_ws0010 *chip, uint8_t code, usec_t now)
{
	if (code & 0x80) {
		chip->address = code & 0x7F;
		chip->addressing_glyphs = false;
	} else if (code & 0x40 && chip->graphic) {
		chip->graphic_row = code & 1;
	} else if (code & 0x40) {
		chip->address = code & 0x3F;
		chip->addressing_glyphs = true;
	} else if (code & 0x20) {
		chip->four_bits = !(code & 0x10);
		chip->two_rows = code & 0x08;
		chip->font = code & 0x03;
	} else if (code & 0x10) {
		shift_or_set_mode(chip, code);
	} else if (code & 0x08) {
		chip->on = code & 0x04;
	} else if (code & 0x04) {
		chip->step = code & 0x02 ? 1 : -1;
	} else if (code & 0x02) {
		go_home(chip);
	} else if (code & 0x01) {
		go_home(chip);
		memset(chip->cells, ' ', sizeof(chip->cells));
		memset(chip->graphics, 0, sizeof(chip->graphics));
		chip->step = 1;
		chip->busy_until = now + CLEAR_TIME;
	}
}

static void write_ram(struct sim_ws0010 *chip, uint8_t byte)
{
	if (chip->graphic)
		chip->graphics[chip->graphic_row][chip->address % SIM_WS0010_GRAPHIC_COLUMNS] =
			byte;
	else if (chip->addressing_glyphs)
		chip->glyphs[chip->address % sizeof(chip->glyphs)] = byte & 0x1F;
	else
		chip->cells[chip->address] = byte;
	chip->address = (chip->address + chip->step) & 0x7F;
}

enum sim_nibble sim_ws0010_take(struct sim_ws0010 *chip, bool is_data, uint8_t nibble, usec_t now)
{
	uint8_t byte = (uint8_t)(chip->four_bits ? chip->high_nibble << 4 | nibble : nibble << 4);

	if (now < chip->busy_until)
		return NIBBLE_MISSED;
	chip->zero_nibbles = is_data || nibble ? 0 : MIN(chip->zero_nibbles + 1, SYNC_NIBBLES);
	/* After five zeros, the data sheet says, the next transfer is a byte's lower half. */
	if (chip->four_bits && (!chip->has_high_nibble || chip->zero_nibbles == SYNC_NIBBLES)) {
		chip->has_high_nibble = true;
		chip->high_nibble = nibble;
		return NIBBLE_KEPT;
	}
	chip->has_high_nibble = false;
	if (is_data)
		write_ram(chip, byte);
	else
		execute(chip, byte, now);
	chip->last_byte = byte;
	return NIBBLE_ENDS_BYTE;
}

bool sim_ws0010_is_on(const struct sim_ws0010 *chip)
{
	return chip->on && chip->powered;
}

uint8_t sim_ws0010_code_at(const struct sim_ws0010 *chip, int column, int row)
{
	if (!sim_ws0010_is_on(chip) || chip->graphic || (row > 0 && !chip->two_rows))
		return ' ';
	return chip->cells[row * SECOND_ROW + (column + chip->shift) % ROW_CELLS];
}

/* NULL for a code of the built-in font. */
static const uint8_t *own_glyph(const struct sim_ws0010 *chip, uint8_t code)
{
	return code < 2 * WS0010_GLYPHS ? chip->glyphs + code % WS0010_GLYPHS * CELL_HEIGHT : NULL;
}

bool sim_ws0010_is_lit(const struct sim_ws0010 *chip, int x, int y)
{
	uint8_t code = sim_ws0010_code_at(chip, x / CELL_WIDTH, y / CELL_HEIGHT);
	const uint8_t *rows = own_glyph(chip, code);
	uint8_t built_in[CELL_HEIGHT];

	if (chip->graphic)
		return sim_ws0010_is_on(chip) && x < SIM_WS0010_GRAPHIC_COLUMNS &&
		       (chip->graphics[y / CELL_HEIGHT][x] >> y % CELL_HEIGHT & 1);
	if (!rows) {
		ws0010_draw_glyph(ws0010_character(code), built_in);
		rows = built_in;
	}
	return rows[y % CELL_HEIGHT] >> (CELL_WIDTH - 1 - x % CELL_WIDTH) & 1;
}

static bool looks_like(const uint8_t *rows, uint32_t character)
{
	uint8_t drawn[CELL_HEIGHT];

	ws0010_draw_glyph(character, drawn);
	return memcmp(rows, drawn, CELL_HEIGHT) == 0;
}

static uint32_t recognise(const uint8_t *rows)
{
	static const uint16_t bars[] = u" ▏▍▌▊";

	for (uint32_t columns = 1; columns < CELL_WIDTH; columns++) {
		if (looks_like(rows, CELL_BAR + columns))
			return bars[columns];
	}
	/* The lamps are in the font's range, and are drawn as lamps. */
	for (size_t i = 0; i < font_5x8.count; i++) {
		if (looks_like(rows, font_5x8.characters[i]))
			return font_5x8.characters[i];
	}
	return UNRECOGNISED;
}

uint32_t sim_ws0010_character_at(const struct sim_ws0010 *chip, int column, int row)
{
	uint8_t code = sim_ws0010_code_at(chip, column, row);
	const uint8_t *rows = own_glyph(chip, code);

	if (rows)
		return recognise(rows);
	return ws0010_character(code) ? ws0010_character(code) : UNRECOGNISED;
}
