/* Carries an OLED driver's batches to the kernel's devices, on a worker. */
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
	struct output *outputs[OLED_OUTPUT_COUNT];
	atomic_bool abandoned;

	/* The worker's, during a job */
	struct device bus;
	struct device pins;
	struct batch batch;
	bool succeeded;
	struct error error;
};

static bool carry_out(struct local_bus *host, const struct bus_transfer *transfer)
{
	if (transfer->kind == TRANSFER_WRITE)
		return device_write(&host->bus, transfer->bytes, transfer->value, &host->error);
	if (transfer->kind == TRANSFER_LINES)
		return device_set(&host->pins, (unsigned int)transfer->value, &host->error);
	usleep((useconds_t)transfer->value);
	return true;
}

static void run_batch(void *context)
{
	struct local_bus *host = context;
	struct bus_transfer transfer;
	size_t position = 0;

	host->succeeded = true;
	while (host->succeeded && !host->abandoned &&
	       batch_next(&host->batch, &position, &transfer))
		host->succeeded = carry_out(host, &transfer);
	batch_release(&host->batch);
}

static void on_batch_run(void *context)
{
	struct local_bus *host = context;

	oled_finished(host->oled, host->succeeded ? NULL : host->error.text);
}

static void run(void *context, struct batch batch)
{
	struct local_bus *host = context;

	host->batch = batch;
	worker_run(host->worker, run_batch, on_batch_run, host);
}

static void set_output(void *context, enum oled_output output, bool on)
{
	struct local_bus *host = context;

	if (host->outputs[output])
		output_set(host->outputs[output], on);
}

static void describe(const struct panel *panel, json_t *details, json_t *counters)
{
	oled_describe(CONTAINER_OF(panel, const struct local_bus, panel)->oled, details, counters);
}

static void destroy(void *context)
{
	struct local_bus *host = context;

	device_release(&host->bus);
	device_release(&host->pins);
	batch_release(&host->batch);
	free(host);
}

static void close_host(struct panel *panel)
{
	struct local_bus *host = CONTAINER_OF(panel, struct local_bus, panel);

	host->abandoned = true;
	oled_free(host->oled);
	for (int i = 0; i < OLED_OUTPUT_COUNT; i++)
		output_free(host->outputs[i]);
	worker_free(host->worker, destroy, host);
}

struct panel *local_bus_open(struct loop *loop, struct screen *screen)
{
	static const struct panel_ops ops = { describe, close_host };
	static const struct oled_bus bus = { run, set_output };
	const struct display_config *config = screen_config(screen);
	const struct wiring *wiring = &config->wiring;
	struct local_bus *host = xcalloc(1, sizeof(*host));

	host->panel.ops = &ops;
	host->bus = device_for_bus(wiring);
	host->pins = device_for_pins(wiring);
	host->worker = worker_new(loop);
	if (wiring->buzzer.kind != OUTPUT_NONE)
		host->outputs[OLED_BUZZER] =
			output_new(loop, &wiring->buzzer, config->name, "buzzer");
	if (wiring->motor.kind != OUTPUT_NONE)
		host->outputs[OLED_MOTOR] = output_new(loop, &wiring->motor, config->name, "motor");
	host->oled = oled_new(screen, loop_timers(loop), &bus, host);
	return &host->panel;
}
