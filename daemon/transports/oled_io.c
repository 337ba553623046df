/* Carries an OLED driver's batches to the kernel's I2C, SPI and GPIO devices, on a worker. */
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "daemon/transports/device.h"
#include "daemon/transports/internal.h"
#include "daemon/transports/output.h"
#include "drivers/oled/oled.h"
#include "host/worker.h"

/* The motor outlasts the panel, so that a reload which keeps it running does not interrupt it. */
struct motor_link {
	struct shared_link shared;
	struct output_wiring wiring;
	char *chip;
	struct local_output *output; /* NULL without a motor */
};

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
	local_output_free(io->outputs[OLED_BUZZER]);
	worker_free(io->worker, destroy, io);
}

static struct panel *open_panel(struct loop *loop, struct shared_link *link, struct screen *screen)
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
	io->outputs[OLED_BUZZER] = local_output_new(loop, &wiring->buzzer, config->name, "buzzer");
	io->outputs[OLED_MOTOR] = CONTAINER_OF(link, struct motor_link, shared)->output;
	io->oled = oled_new(screen, loop_timers(loop), &bus, io);
	return &io->panel;
}

static struct shared_link *open_link(struct loop *loop, const struct display_config *config)
{
	struct motor_link *motor = xcalloc(1, sizeof(*motor));

	motor->wiring = oled_wiring(config)->motor;
	if (motor->wiring.chip)
		motor->wiring.chip = motor->chip = xstrdup(motor->wiring.chip);
	motor->output = local_output_new(loop, &motor->wiring, config->name, "motor");
	return &motor->shared;
}

static bool link_suits(const struct shared_link *link, const struct display_config *config)
{
	const struct output_wiring *own =
		&CONTAINER_OF(link, const struct motor_link, shared)->wiring;
	const struct output_wiring *wanted = &oled_wiring(config)->motor;

	if (own->kind == OUTPUT_NONE || own->kind != wanted->kind)
		return own->kind == wanted->kind;
	return strcmp(own->chip, wanted->chip) == 0 && own->number == wanted->number &&
	       own->frequency == wanted->frequency && own->duty == wanted->duty;
}

static void close_link(struct shared_link *link)
{
	struct motor_link *motor = CONTAINER_OF(link, struct motor_link, shared);

	local_output_free(motor->output);
	free(motor->chip);
	free(motor);
}

const struct transport_ops oled_io_ops = {
	.open_panel = open_panel,
	.exclusive = true,
	.open_link = open_link,
	.link_suits = link_suits,
	.close_link = close_link,
};
