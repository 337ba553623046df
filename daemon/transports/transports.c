#include "daemon/transports/internal.h"

struct panel *wired_panel_open(struct loop *loop, struct screen *screen)
{
	if (screen_config(screen)->wiring.bus == BUS_UART)
		return uart_open(loop, screen);
	return local_bus_open(loop, screen);
}
