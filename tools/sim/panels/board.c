#include "tools/sim/panels/board.h"

#define CONTROL_ONE_BYTE 0x80
#define CONTROL_DATA 0x40
#define PORT_RS 0x01
#define PORT_READ 0x02
#define PORT_E 0x04

void board_power_up(struct board *board)
{
	sim_ssd1305_power_up(&board->ssd1305);
	sim_ws0010_power_up(&board->ws0010);
	board->port = 0xFF;
}

void board_init(struct board *board, enum panel_driver driver)
{
	*board = (struct board){
		.driver = driver,
		.address = driver == DRIVER_SSD1305 ? 0x3C : 0x27,
		.column_offset = 4,
		.plugged = true,
	};
	board_power_up(board);
}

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

static void give_nibble(struct board *board, bool is_data, int nibble, usec_t now)
{
	enum sim_nibble fate = sim_ws0010_take(&board->ws0010, is_data, (uint8_t)nibble, now);

	board->errors += fate == NIBBLE_MISSED;
	board->bytes += fate == NIBBLE_ENDS_BYTE;
	if (fate == NIBBLE_ENDS_BYTE && board->on_ws0010_byte)
		board->on_ws0010_byte(board->context, is_data, board->ws0010.last_byte);
}

static void write_ssd1305(struct board *board, const uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i + 1 < size;) {
		uint8_t control = bytes[i++];
		size_t end = control & CONTROL_ONE_BYTE ? i + 1 : size;

		while (i < end)
			give_byte(board, control & CONTROL_DATA, bytes[i++]);
	}
}

static void write_pcf8574(struct board *board, uint8_t port, usec_t now)
{
	uint8_t before = board->port;

	board->port = port;
	if (before & PORT_E && !(port & PORT_E) && !(before & PORT_READ))
		give_nibble(board, before & PORT_RS, before >> 4, now);
}

bool board_i2c(struct board *board, int address, const uint8_t *bytes, size_t size, usec_t now)
{
	if (!board->plugged || address != board->address)
		return false;
	if (board->driver == DRIVER_SSD1305) {
		write_ssd1305(board, bytes, size);
		return true;
	}
	for (size_t i = 0; i < size; i++)
		write_pcf8574(board, bytes[i], now);
	return true;
}

void board_spi(struct board *board, const uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i < size && board->plugged && board->driver == DRIVER_SSD1305; i++)
		give_byte(board, is_high(board->levels, BOARD_DC), bytes[i]);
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
	if (!board->plugged)
		return;
	if (board->driver == DRIVER_SSD1305 && is_high(mask, BOARD_RESET)) {
		board->in_reset = !is_high(levels, BOARD_RESET);
		if (board->in_reset)
			sim_ssd1305_reset(&board->ssd1305);
	}
	if (board->driver == DRIVER_WS0010 && is_high(before & ~board->levels, BOARD_E))
		give_nibble(board, is_high(before, BOARD_RS),
			    is_high(before, BOARD_DB4) | is_high(before, BOARD_DB5) << 1 |
				    is_high(before, BOARD_DB6) << 2 |
				    is_high(before, BOARD_DB7) << 3,
			    now);
}

bool board_is_lit(const struct board *board, int x, int y)
{
	if (board->driver == DRIVER_SSD1305)
		return sim_ssd1305_is_lit(&board->ssd1305, board->column_offset, x, y);
	return sim_ws0010_is_lit(&board->ws0010, x, y);
}

int board_brightness(const struct board *board)
{
	if (board->driver == DRIVER_SSD1305)
		return board->ssd1305.on ? (board->ssd1305.contrast * 100 + 127) / 255 : 0;
	return sim_ws0010_is_on(&board->ws0010) ? 100 : 0;
}
