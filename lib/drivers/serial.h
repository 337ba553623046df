/* The "uart" transport, for a panel that has a serial line to itself. */
#pragma once

#include "config/driver.h"
#include "screen/panel.h"
#include "util/buffer.h"

struct uart_settings {
	const char *device;
};

extern const struct transport uart_transport;

static inline const struct uart_settings *uart_settings(const struct display_config *config)
{
	return config->transport_settings;
}

/* What cannot be sent is dropped. It must not call back into the driver. */
typedef void serial_send_fn(void *context, const uint8_t *bytes, size_t size);

/* The driver's side of the line. */
struct serial_protocol {
	int baud;
	/* The panel is idle until link_up(). */
	struct panel *(*open)(struct screen *screen, struct timers *timers, serial_send_fn *send,
			      void *context);
	void (*link_up)(struct panel *panel);
	void (*link_down)(struct panel *panel, const char *problem);
	void (*receive)(struct panel *panel, const uint8_t *bytes, size_t size);

	/* Appends the frame, if any, that turns the panel's outputs off. It is safe to repeat. */
	void (*add_stop_frame)(const struct panel *panel, struct buffer *out);
	/* How many frames these bytes acknowledge. It may be called on any thread. */
	size_t (*count_acks)(const uint8_t *bytes, size_t size);
};
