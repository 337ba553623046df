/* The OLED driver on a simulated module. */
#pragma once

#include "drivers/oled/oled.h"
#include "tests/unit/panel_rig.h"
#include "tools/sim/panels/board.h"

static struct {
	struct oled *oled;
	struct board board;
	struct batch batch;
	struct timer bus;
	usec_t latency;
	struct buffer sent; /* in hexadecimal: an SSD1305's commands, or a WS0010's nibbles */
	struct buffer outputs;
} rig;

static inline void rig_set_lines(const struct wiring *wiring, size_t levels)
{
	uint32_t mask = 0;
	uint32_t high = 0;

	for (int i = 0; i < WS0010_PIN_COUNT; i++) {
		if (wiring->pins[i] == NO_PIN)
			continue;
		mask |= 1U << wiring->pins[i];
		high |= (uint32_t)(levels >> i & 1) << wiring->pins[i];
	}
	if (wiring->bus == BUS_GPIO && levels >> PIN_E & 1)
		buffer_printf(&rig.sent, "%zX", levels >> PIN_DB4);
	board_lines(&rig.board, mask, high, rig_clock.now);
}

static inline bool rig_carry_out(const struct bus_transfer *transfer)
{
	const struct wiring *wiring = oled_wiring(screen_config(screen));

	if (transfer->kind == TRANSFER_WAIT) {
		rig_clock.now += (usec_t)transfer->value;
	} else if (transfer->kind == TRANSFER_LINES) {
		rig_set_lines(wiring, transfer->value);
	} else if (wiring->bus == BUS_SPI) {
		if (!(rig.board.levels >> BOARD_DC & 1))
			add_hex(&rig.sent, transfer->bytes, transfer->value);
		board_spi(&rig.board, transfer->bytes, transfer->value);
	} else {
		return board_i2c(&rig.board, wiring->address, transfer->bytes, transfer->value,
				 rig_clock.now);
	}
	return true;
}

static inline void rig_on_bus(void *context UNUSED)
{
	struct bus_transfer transfer;
	size_t position = 0;
	bool ok = true;

	while (ok && batch_next(&rig.batch, &position, &transfer))
		ok = rig_carry_out(&transfer);
	batch_release(&rig.batch);
	oled_finished(rig.oled, ok ? NULL : "no answer");
}

static inline void rig_run(void *context UNUSED, struct batch batch)
{
	assert_false(timer_is_running(&rig.bus));
	rig.batch = batch;
	timer_start(&rig.bus, rig.latency);
}

static inline void rig_set_output(void *context UNUSED, enum oled_output output, bool on)
{
	buffer_printf(&rig.outputs, "%s%c", output == OLED_MOTOR ? "motor" : "buzzer",
		      on ? '+' : '-');
}

/* Returns once the panel is online. */
static inline void start(const char *settings, const char *items)
{
	static const struct oled_bus bus = { rig_run, rig_set_output };

	open_screen(settings, items);
	board_init(&rig.board, screen_config(screen)->model->driver);
	timer_init(&rig.bus, &rig_clock.timers, rig_on_bus, NULL);
	rig.oled = oled_new(screen, &rig_clock.timers, &bus, NULL);
	pass(MSEC(600));
	assert_true(is_synced());
}

static inline int stop(void **state UNUSED)
{
	long errors = rig.board.errors;

	oled_free(rig.oled);
	timer_stop(&rig.bus);
	batch_release(&rig.batch);
	buffer_release(&rig.sent);
	buffer_release(&rig.outputs);
	memset(&rig, 0, sizeof(rig));
	close_screen();
	return errors != 0;
}

/* Returns the number of bytes that it took. */
static inline long show(const char *values)
{
	long before = rig.board.bytes;

	set(values);
	pass(MSEC(50));
	assert_true(is_synced());
	return rig.board.bytes - before;
}

static inline void play_odd_layouts(void)
{
	for (uint32_t seed = 0; seed < 200; seed++) {
		set_odd_layout(seed);
		pass(MSEC(1600));
		assert_true(is_synced());
	}
}
