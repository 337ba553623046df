/* Carries an OLED driver's batches to the kernel's I2C, SPI and GPIO devices, on a worker. */
#include <stdatomic.h>
#include <unistd.h>

#include "daemon/transports/device.h"
#include "daemon/transports/internal.h"
#include "daemon/transports/output.h"
#include "drivers/oled/oled.h"
#include "host/worker.h"

struct local_bus {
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

static bool carry_out(struct local_bus *local, const struct bus_transfer *transfer)
{
	if (transfer->kind == TRANSFER_WRITE)
		return device_write(&local->bus, transfer->bytes, transfer->value, &local->error);
	if (transfer->kind == TRANSFER_LINES)
		return device_set(&local->pins, (unsigned int)transfer->value, &local->error);
	usleep((useconds_t)transfer->value);
	return true;
}

static void run_batch(void *context)
{
	struct local_bus *local = context;
	struct bus_transfer transfer;
	size_t position = 0;

	local->succeeded = true;
	while (local->succeeded && !local->abandoned &&
	       batch_next(&local->batch, &position, &transfer))
		local->succeeded = carry_out(local, &transfer);
	batch_release(&local->batch);
}

static void on_batch_run(void *context)
{
	struct local_bus *local = context;

	oled_finished(local->oled, local->succeeded ? NULL : local->error.text);
}

static void run(void *context, struct batch batch)
{
	struct local_bus *local = context;

	local->batch = batch;
	worker_run(local->worker, run_batch, on_batch_run, local);
}

static void set_output(void *context, enum oled_output output, bool on)
{
	struct local_bus *local = context;

	if (local->outputs[output])
		local_output_set(local->outputs[output], on);
}

static void describe(const struct panel *panel, json_t *details, json_t *counters)
{
	oled_describe(CONTAINER_OF(panel, const struct local_bus, panel)->oled, details, counters);
}

static void destroy(void *context)
{
	struct local_bus *local = context;

	device_release(&local->bus);
	device_release(&local->pins);
	batch_release(&local->batch);
	free(local);
}

static void close_panel(struct panel *panel)
{
	struct local_bus *local = CONTAINER_OF(panel, struct local_bus, panel);

	local->abandoned = true;
	oled_free(local->oled);
	for (int i = 0; i < OLED_OUTPUT_COUNT; i++)
		local_output_free(local->outputs[i]);
	worker_free(local->worker, destroy, local);
}

static struct panel *open_panel(struct loop *loop, struct shared_link *link UNUSED,
				struct screen *screen)
{
	static const struct panel_ops ops = { describe, close_panel };
	static const struct oled_bus bus = { run, set_output };
	const struct display_config *config = screen_config(screen);
	const struct wiring *wiring = oled_wiring(config);
	struct local_bus *local = xcalloc(1, sizeof(*local));

	local->panel.ops = &ops;
	local->bus = device_for_bus(wiring);
	local->pins = device_for_pins(wiring);
	local->worker = worker_new(loop);
	if (wiring->buzzer.kind != OUTPUT_NONE)
		local->outputs[OLED_BUZZER] =
			local_output_new(loop, &wiring->buzzer, config->name, "buzzer");
	if (wiring->motor.kind != OUTPUT_NONE)
		local->outputs[OLED_MOTOR] =
			local_output_new(loop, &wiring->motor, config->name, "motor");
	local->oled = oled_new(screen, loop_timers(loop), &bus, local);
	return &local->panel;
}

const struct transport_ops local_bus_ops = { .open_panel = open_panel };
