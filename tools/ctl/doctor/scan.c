#include <stdio.h>

#include "layout/model.h"
#include "tools/ctl/commands.h"
#include "tools/ctl/doctor/diagnosis.h"
#include "tools/ctl/doctor/starting_config.h"
#include "tools/ctl/output.h"
#include "tools/ctl/print_config.h"
#include "util/buffer.h"

#define DEFAULT_MODEL "tft-4.3"

static json_t *link_section(const json_t *report, const struct plan *plan)
{
	json_t *can = json_pack("{sO}", plan->link.slcan ? "slcan" : "interface",
				json_object_get(report, "link"));
	int bitrate = (int)json_integer_value(json_object_get(report, "bitrate"));

	if (plan->link.baud)
		json_object_set_new(can, "baud", json_integer(plan->link.baud));
	/* A controller's clock seldom divides exactly. */
	if (bitrate)
		json_object_set_new(can, "bitrate", json_integer((bitrate + 500) / 1000 * 1000));
	return can;
}

static const char *kind_of(const struct found_device *device)
{
	if (!device->is_display)
		return device->answers ? "other device" : "only heard";
	return device->is_2020 ? "display (2020)" : "display";
}

static void print_devices(const struct survey *survey)
{
	AUTO_TABLE table = { 0 };

	if (!survey_next(survey, NULL))
		return;
	table_row(&table, "NODE", "KIND", "NAME", "FIRMWARE", "HARDWARE", "SLOTS");
	FOR_EACH_DEVICE(device, survey) {
		AUTO_FREE char *node = xasprintf("%d (0x%02X)", device->node, device->node);

		table_row(&table, node, kind_of(device), device->name, device->firmware,
			  device->hardware);
		if (device->slots != UNKNOWN)
			table_cell(&table, "%d", device->slots);
	}
	table_print(&table);
}

static void print_report(const struct invocation *call, const struct survey *survey,
			 const json_t *report)
{
	json_t *config = json_object_get(report, "config");

	if (invocation_option(call, "config-only")) {
		if (config)
			print_config(config);
	} else if (call->json) {
		print_json(report);
	} else {
		print_devices(survey);
		if (!config)
			return;
		printf("\nA starting configuration%s:\n\n",
		       invocation_option(call, "model")
			       ? ""
			       : ". A display does not tell its size, so check \"model\"");
		print_config(config);
	}
}

static enum exit_status explain_failure(const struct survey *survey, const struct plan *plan)
{
	json_auto_t *findings = diagnose(survey, plan, 1);
	const json_t *problem = first_problem(findings);
	const char *advice = finding_field(problem, "advice");
	enum exit_status status = STATUS_NOT_FOUND;

	if (!survey->link_worked)
		status = survey->status.fault == LINK_DENIED ? STATUS_DENIED : STATUS_FAILED;
	return complain(status, "%s%s%s", finding_field(problem, "text"), advice ? ": " : "",
			advice ? advice : "");
}

static const struct panel_model *chosen_model(const struct invocation *call)
{
	const char *name = invocation_option(call, "model");
	const struct panel_model *model = panel_model_find(name ? name : DEFAULT_MODEL);
	AUTO_BUFFER known = { 0 };

	if (model && model->has_project)
		return model;
	for (size_t i = 0; (model = panel_model_at(i)); i++)
		if (model->has_project)
			buffer_printf(&known, "%s%s", known.length ? ", " : "", model->name);
	complain(STATUS_USAGE, "--model must be one of %s, not \"%s\"", buffer_text(&known), name);
	return NULL;
}

static enum exit_status run_scan(const struct invocation *call)
{
	const struct panel_model *model = chosen_model(call);
	struct plan plan;
	struct error error;

	if (!model || !plan_read(call, &plan))
		return STATUS_USAGE;

	AUTO_FREE struct survey *survey = survey_run(&plan, &error);

	if (!survey)
		return complain(STATUS_FAILED, "%s", error.text);

	json_auto_t *report = survey_to_json(survey, &plan);
	json_auto_t *link = link_section(report, &plan);
	bool found = survey_display_count(survey) > 0;

	if (found)
		json_object_set_new(report, "config", starting_config(survey, link, model));
	print_report(call, survey, report);
	return found ? STATUS_OK : explain_failure(survey, &plan);
}

const struct command scan_command = {
	.name = "scan",
	.synopsis = "[LINK]",
	.summary = "Find the displays on a CAN link, and print a starting configuration",
	.details = PLAN_DETAILS "The exit status is 4 if the link works but has no display.\n",
	.examples = "  smartdisplayctl scan\n"
		    "  smartdisplayctl scan /dev/ttyACM0 --model oled-3.55 --config-only "
		    ">config.json\n",
	.max_args = 1,
	.options = { PLAN_OPTIONS,
		     { "model", "MODEL",
		       "The model to put in the configuration (" DEFAULT_MODEL ")" },
		     { "config-only", NULL, "Print nothing but the configuration" } },
	.run = run_scan,
};
