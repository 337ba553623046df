#include "tools/sim/panels/board.h"

#include "util/mem.h"

#define CONTROL_ONE_BYTE 0x80
#define CONTROL_DATA 0x40
#define PORT_RS 0x01
#define PORT_READ 0x02
#define PORT_E 0x04

static bool is_high(uint32_t levels, int line)
{
	return levels >> line & 1;
}

static void give_byte(struct board *board, bool is_data, uint8_t byte)
{
	board->bytes++;
	if (board->in_reset || !sim_ssd1305_take(&board->ssd1305, is_data, byte))
		board->errors++;
}

static void ssd1305_i2c(struct board *board, const uint8_t *bytes, size_t size, usec_t now UNUSED)
{
	for (size_t i = 0; i + 1 < size;) {
		uint8_t control = bytes[i++];
		size_t end = control & CONTROL_ONE_BYTE ? i + 1 : size;

		while (i < end)
			give_byte(board, control & CONTROL_DATA, bytes[i++]);
	}
}

static void ssd1305_spi(struct board *board, const uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		give_byte(board, is_high(board->levels, BOARD_DC), bytes[i]);
}

static void ssd1305_lines(struct board *board, uint32_t mask, uint32_t before UNUSED,
			  usec_t now UNUSED)
{
	if (!is_high(mask, BOARD_RESET))
		return;
	board->in_reset = !is_high(board->levels, BOARD_RESET);
	if (board->in_reset)
		sim_ssd1305_reset(&board->ssd1305);
}

static bool ssd1305_is_lit(const struct board *board, int x, int y)
{
	return sim_ssd1305_is_lit(&board->ssd1305, board->column_offset, x, y);
}

static int ssd1305_brightness(const struct board *board)
{
	return board->ssd1305.on ? (board->ssd1305.contrast * 100 + 127) / 255 : 0;
}

static void give_nibble(struct board *board, bool is_data, int nibble, usec_t now)
{
	enum sim_nibble fate = sim_ws0010_take(&board->ws0010, is_data, (uint8_t)nibble, now);

	board->errors += fate == NIBBLE_MISSED;
	board->bytes += fate == NIBBLE_ENDS_BYTE;
	if (fate == NIBBLE_ENDS_BYTE && board->on_ws0010_byte)
		board->on_ws0010_byte(board->context, is_data, board->ws0010.last_byte);
}

static void write_pcf8574(struct board *board, uint8_t port, usec_t now)
{
	uint8_t before = board->port;

	board->port = port;
	if (before & PORT_E && !(port & PORT_E) && !(before & PORT_READ))
		give_nibble(board, before & PORT_RS, before >> 4, now);
}

static void ws0010_i2c(struct board *board, const uint8_t *bytes, size_t size, usec_t now)
{
	for (size_t i = 0; i < size; i++)
		write_pcf8574(board, bytes[i], now);
}

static void ws0010_lines(struct board *board, uint32_t mask UNUSED, uint32_t before, usec_t now)
{
	if (is_high(before & ~board->levels, BOARD_E))
		give_nibble(board, is_high(before, BOARD_RS),
			    is_high(before, BOARD_DB4) | is_high(before, BOARD_DB5) << 1 |
				    is_high(before, BOARD_DB6) << 2 |
				    is_high(before, BOARD_DB7) << 3,
			    now);
}

static bool ws0010_is_lit(const struct board *board, int x, int y)
{
	return sim_ws0010_is_lit(&board->ws0010, x, y);
}

static int ws0010_brightness(const struct board *board)
{
	return sim_ws0010_is_on(&board->ws0010) ? 100 : 0;
}

static const struct board_controller controllers[DRIVER_COUNT] = {
	[DRIVER_SSD1305] = {
		.address = 0x3C,
		.i2c = ssd1305_i2c,
		.spi = ssd1305_spi,
		.lines = ssd1305_lines,
		.is_lit = ssd1305_is_lit,
		.brightness = ssd1305_brightness,
	},
	[DRIVER_WS0010] = {
		.address = 0x27,
		.has_cells = true,
		.i2c = ws0010_i2c,
		.lines = ws0010_lines,
		.is_lit = ws0010_is_lit,
		.brightness = ws0010_brightness,
	},
};

void board_power_up(struct board *board)
{
	sim_ssd1305_power_up(&board->ssd1305);
	sim_ws0010_power_up(&board->ws0010);
	board->port = 0xFF;
}

void board_init(struct board *board, enum driver_id driver)
{
	*board = (struct board){
		.controller = &controllers[driver],
		.address = controllers[driver].address,
		.column_offset = 4,
		.plugged = true,
	};
	board_power_up(board);
}

bool board_i2c(struct board *board, int address, const uint8_t *bytes, size_t size, usec_t now)
{
	if (!board->plugged || address != board->address)
		return false;
	board->controller->i2c(board, bytes, size, now);
	return true;
}

void board_spi(struct board *board, const uint8_t *bytes, size_t size)
{
	if (board->plugged && board->controller->spi)
		board->controller->spi(board, bytes, size);
}

void board_pwm(struct board *board, int channel, bool on)
{
	if (channel == BOARD_MOTOR_CHANNEL) {
		board->motor = on;
	} else if (channel == BOARD_BUZZER_CHANNEL) {
		board->beeps += on && !board->buzzing;
		board->buzzing = on;
	}
}

void board_lines(struct board *board, uint32_t mask, uint32_t levels, usec_t now)
{
	uint32_t before = board->levels;

	board->levels = (before & ~mask) | (levels & mask);
	if (is_high(mask, BOARD_BUZZER))
		board_pwm(board, BOARD_BUZZER_CHANNEL, is_high(levels, BOARD_BUZZER));
	if (is_high(mask, BOARD_MOTOR))
		board_pwm(board, BOARD_MOTOR_CHANNEL, is_high(levels, BOARD_MOTOR));
	if (board->plugged)
		board->controller->lines(board, mask, before, now);
}

bool board_is_lit(const struct board *board, int x, int y)
{
	return board->controller->is_lit(board, x, y);
}

int board_brightness(const struct board *board)
{
	return board->controller->brightness(board);
}
