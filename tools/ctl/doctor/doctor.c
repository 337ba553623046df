#include <stdio.h>

#include "tools/ctl/commands.h"
#include "tools/ctl/doctor/diagnosis.h"
#include "tools/ctl/output.h"

static void print_findings(const json_t *findings)
{
	AUTO_TABLE table = { 0 };
	size_t index;
	json_t *finding;

	json_array_foreach(findings, index, finding) {
		const char *advice = finding_field(finding, "advice");

		table_row(&table, finding_field(finding, "level"), finding_field(finding, "text"));
		if (!advice)
			continue;
		table_row(&table, "");
		table_cell(&table, "-> %s", advice);
	}
	table_print(&table);
}

static enum exit_status run_doctor(const struct invocation *call)
{
	long host_node = 1;
	struct plan plan;
	struct error error;

	if (!plan_read(call, &plan) ||
	    !invocation_number(call, "host-node", 1, MAX_NODE, &host_node))
		return STATUS_USAGE;

	AUTO_FREE struct survey *survey = survey_run(&plan, &error);

	if (!survey)
		return complain(STATUS_FAILED, "%s", error.text);

	json_auto_t *report = survey_to_json(survey, &plan);
	json_t *findings = diagnose(survey, &plan, (int)host_node);
	bool healthy = !first_problem(findings);

	json_object_set_new(report, "healthy", json_boolean(healthy));
	json_object_set_new(report, "findings", findings);
	if (call->json)
		print_json(report);
	else
		print_findings(findings);
	return healthy ? STATUS_OK : STATUS_FAILED;
}

const struct command doctor_command = {
	.name = "doctor",
	.synopsis = "[LINK]",
	.summary = "Explain why a display on a CAN link is silent, and what to do",
	.details = PLAN_DETAILS "The exit status is 1 if there is a problem.\n",
	.examples = "  smartdisplayctl doctor\n"
		    "  smartdisplayctl doctor /dev/ttyACM0 --bitrate auto\n"
		    "  smartdisplayctl doctor can0 --seconds 60 --record bus.log\n",
	.max_args = 1,
	.options = { PLAN_OPTIONS,
		     { "host-node", "ID", "The host's id, which no device may have (1)" } },
	.run = run_doctor,
};
