#include "tools/sim/output.h"

#include <stdarg.h>
#include <stdio.h>

#include "tools/sim/sim.h"

#define KEPT_TRAFFIC 400
#define SCREEN_INTERVAL MSEC(200)

struct output {
	struct sim *sim;
	enum output_style style;
	struct timer flush;
	struct timer screen;
	bool print_traffic;
	bool keep_traffic;
	json_t *traffic[KEPT_TRAFFIC]; /* a ring, by serial number */
	json_int_t serial;
};

static void on_flush(void *context UNUSED)
{
	fflush(stdout);
}

void output_text(struct output *output, const char *format, ...)
{
	va_list args;

	if (output_is_json(output))
		return;
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	timer_soon(&output->flush);
}

bool output_is_quiet(const struct output *output)
{
	return output->style == OUTPUT_QUIET;
}

static double seconds_now(void)
{
	return (double)monotonic_now() / (double)SECONDS(1);
}

void output_event(struct output *output, const char *event, json_t *fields)
{
	if (output_is_json(output)) {
		json_auto_t *line = json_pack("{ss sf}", "event", event, "time", seconds_now());

		json_object_update(line, fields);
		json_dumpf(line, stdout, JSON_COMPACT | JSON_REAL_PRECISION(15));
		putchar('\n');
		timer_soon(&output->flush);
	}
	json_decref(fields);
}

bool output_is_json(const struct output *output)
{
	return output->style == OUTPUT_JSON;
}

void output_print_screen(struct output *output, const char *name)
{
	struct sim_panel *panel = sim_find_panel(output->sim, name);
	AUTO_BUFFER text = { 0 };

	panel->changed = false;
	panel->ops->to_text(panel, &text);
	output_text(output, "== %s (%s)\n%s", name, panel->model->name, buffer_text(&text));
}

static void on_screen(void *context)
{
	struct output *output = context;

	for (size_t i = 0; i < output->sim->panel_count; i++) {
		if (output->sim->panels[i]->changed)
			output_print_screen(output, output->sim->panels[i]->name);
	}
}

void output_screen_changed(struct output *output)
{
	if (output->style == OUTPUT_TEXT && !timer_is_running(&output->screen))
		timer_start(&output->screen, SCREEN_INTERVAL);
}

void output_print_traffic(struct output *output, bool print)
{
	output->print_traffic = print;
}

void output_keep_traffic(struct output *output)
{
	output->keep_traffic = true;
}

bool output_wants_traffic(const struct output *output)
{
	return output->print_traffic || output->keep_traffic;
}

void output_traffic(struct output *output, const struct traffic *traffic)
{
	if (!output_wants_traffic(output))
		return;

	json_t **kept = &output->traffic[++output->serial % KEPT_TRAFFIC];

	json_decref(*kept);
	*kept = json_pack("{sI sf ss ss? ss ss ss}", "serial", output->serial, "time",
			  seconds_now(), "device", traffic->device, "display", traffic->display,
			  "from", traffic->from, "frame", traffic->raw, "words", traffic->words);
	if (!output->print_traffic)
		return;
	output_event(output, "frame", json_incref(*kept));
	output_text(output, "%-8s %-8s %-20s  %s\n", traffic->display ? traffic->display : "-",
		    traffic->from, traffic->raw, traffic->words);
}

json_t *output_recent_traffic(const struct output *output, json_int_t after)
{
	json_t *entries = json_array();

	after = MAX(after, MAX(output->serial - KEPT_TRAFFIC, 0));
	while (after < output->serial)
		json_array_append(entries, output->traffic[++after % KEPT_TRAFFIC]);
	return entries;
}

struct output *output_new(struct sim *sim, enum output_style style)
{
	struct output *output = xcalloc(1, sizeof(*output));

	output->sim = sim;
	output->style = style;
	timer_init(&output->flush, loop_timers(sim->loop), on_flush, output);
	timer_init(&output->screen, loop_timers(sim->loop), on_screen, output);
	return output;
}

void output_free(struct output *output)
{
	timer_stop(&output->flush);
	timer_stop(&output->screen);
	for (size_t i = 0; i < KEPT_TRAFFIC; i++)
		json_decref(output->traffic[i]);
	free(output);
}
