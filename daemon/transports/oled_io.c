/* Carries an OLED driver's batches to the kernel's I2C, SPI and GPIO devices, on a worker. */
#include <stdatomic.h>
#include <unistd.h>

#include "daemon/transports/device.h"
#include "daemon/transports/internal.h"
#include "daemon/transports/output.h"
#include "drivers/oled/oled.h"
#include "host/worker.h"

struct oled_io {
	struct panel panel;
	struct oled *oled;
	struct worker *worker;
	struct local_output *outputs[OLED_OUTPUT_COUNT];
	atomic_bool abandoned;

	/* The worker's, during a job */
	struct device bus;
	struct device pins;
	struct batch batch;
	bool succeeded;
	struct error error;
};

static bool carry_out(struct oled_io *io, const struct bus_transfer *transfer)
{
	if (transfer->kind == TRANSFER_WRITE)
		return device_write(&io->bus, transfer->bytes, transfer->value, &io->error);
	if (transfer->kind == TRANSFER_LINES)
		return device_set(&io->pins, (unsigned int)transfer->value, &io->error);
	usleep((useconds_t)transfer->value);
	return true;
}

static void run_batch(void *context)
{
	struct oled_io *io = context;
	struct bus_transfer transfer;
	size_t position = 0;

	io->succeeded = true;
	while (io->succeeded && !io->abandoned && batch_next(&io->batch, &position, &transfer))
		io->succeeded = carry_out(io, &transfer);
	batch_release(&io->batch);
}

static void on_batch_run(void *context)
{
	struct oled_io *io = context;

	oled_finished(io->oled, io->succeeded ? NULL : io->error.text);
}

static void run(void *context, struct batch batch)
{
	struct oled_io *io = context;

	io->batch = batch;
	worker_run(io->worker, run_batch, on_batch_run, io);
}

static void set_output(void *context, enum oled_output output, bool on)
{
	struct oled_io *io = context;

	if (io->outputs[output])
		local_output_set(io->outputs[output], on);
}

static void describe(const struct panel *panel, json_t *details, json_t *counters)
{
	oled_describe(CONTAINER_OF(panel, const struct oled_io, panel)->oled, details, counters);
}

static void destroy(void *context)
{
	struct oled_io *io = context;

	device_release(&io->bus);
	device_release(&io->pins);
	batch_release(&io->batch);
	free(io);
}

static void close_panel(struct panel *panel)
{
	struct oled_io *io = CONTAINER_OF(panel, struct oled_io, panel);

	io->abandoned = true;
	oled_free(io->oled);
	for (int i = 0; i < OLED_OUTPUT_COUNT; i++)
		local_output_free(io->outputs[i]);
	worker_free(io->worker, destroy, io);
}

static struct panel *open_panel(struct loop *loop, struct shared_link *link UNUSED,
				struct screen *screen)
{
	static const struct panel_ops ops = { describe, close_panel };
	static const struct oled_bus bus = { run, set_output };
	const struct display_config *config = screen_config(screen);
	const struct wiring *wiring = oled_wiring(config);
	struct oled_io *io = xcalloc(1, sizeof(*io));

	io->panel.ops = &ops;
	io->bus = device_for_bus(wiring);
	io->pins = device_for_pins(wiring);
	io->worker = worker_new(loop);
	if (wiring->buzzer.kind != OUTPUT_NONE)
		io->outputs[OLED_BUZZER] =
			local_output_new(loop, &wiring->buzzer, config->name, "buzzer");
	if (wiring->motor.kind != OUTPUT_NONE)
		io->outputs[OLED_MOTOR] =
			local_output_new(loop, &wiring->motor, config->name, "motor");
	io->oled = oled_new(screen, loop_timers(loop), &bus, io);
	return &io->panel;
}

const struct transport_ops oled_io_ops = { .open_panel = open_panel };
