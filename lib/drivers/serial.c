#include "drivers/serial.h"

static void read_uart(const struct reader *display, struct display_config *config)
{
	struct uart_settings *uart = config->transport_settings;
	struct reader reader = reader_child(display, "uart");

	reader_allow(&reader, KEYS("device"), NULL);
	uart->device = reader_device(&reader, "device", NULL);
}

const struct transport uart_transport = {
	.key = "uart",
	.settings_size = sizeof(struct uart_settings),
	.read = read_uart,
};
