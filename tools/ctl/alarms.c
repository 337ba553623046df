#include <string.h>

#include "tools/ctl/client.h"
#include "tools/ctl/commands.h"
#include "tools/ctl/output.h"

/* Appends a display's alarms to `list`, each with the name of the display. */
static void collect(struct client *client, const char *display, json_t *list)
{
	json_auto_t *alarms = client_query(client, display, "GetAlarms", "");
	size_t i;
	json_t *alarm;

	json_array_foreach(alarms, i, alarm) {
		json_t *entry = json_pack("{ss}", "display", display);

		json_object_update(entry, alarm);
		json_array_append_new(list, entry);
	}
}

static void collect_all(struct client *client, json_t *list)
{
	json_auto_t *displays = client_displays(client);
	json_auto_t *names = sorted_keys(displays);
	size_t i;
	json_t *name;

	json_array_foreach(names, i, name)
		collect(client, json_string_value(name), list);
}

static void print_alarms(const json_t *alarms)
{
	AUTO_TABLE table = { 0 };
	size_t i;
	json_t *alarm;

	table_row(&table, "DISPLAY", "ALARM", "STATE", "PRIORITY", "TEXT");
	json_array_foreach(alarms, i, alarm)
		table_row(&table, text_at(alarm, "display"), text_at(alarm, "name"),
			  text_at(alarm, "state"), text_at(alarm, "priority"),
			  text_at(alarm, "text"));
	table_print(&table);
}

static enum exit_status list_alarms(const struct invocation *call)
{
	AUTO_CLIENT client = client_for(call);
	json_auto_t *alarms = json_array();

	if (call->args[0])
		collect(&client, call->args[0], alarms);
	else
		collect_all(&client, alarms);
	if (client.status != STATUS_OK)
		return client.status;
	if (call->json)
		print_json(alarms);
	else if (json_array_size(alarms) == 0)
		complain(STATUS_OK, "no alarms are configured");
	else
		print_alarms(alarms);
	return STATUS_OK;
}

/* Those that are normal now are left out, or one that is raised meanwhile would go unseen. */
static void acknowledge_all(struct client *client, const char *display)
{
	json_auto_t *alarms = client_query(client, display, "GetAlarms", "");
	size_t i;
	json_t *alarm;

	json_array_foreach(alarms, i, alarm) {
		const char *state = text_at(alarm, "state");

		if (strcmp(state, "active") == 0 || strcmp(state, "returned") == 0)
			client_command(client, display, "AcknowledgeAlarm", "s",
				       text_at(alarm, "name"));
	}
}

static enum exit_status run_alarms(const struct invocation *call)
{
	AUTO_CLIENT client = client_for(call);
	bool all = invocation_option(call, "all");
	bool has_names = call->arg_count > 2;

	if (call->arg_count < 2 && !all)
		return list_alarms(call);
	if (call->arg_count < 2 || strcmp(call->args[1], "acknowledge") != 0 || all == has_names)
		return complain(STATUS_USAGE, "alarms: expected DISPLAY acknowledge, and then "
					      "either the names of alarms or --all");

	const char *display = call->args[0];

	if (all)
		acknowledge_all(&client, display);
	for (const char *const *name = call->args + 2; *name; name++)
		client_command(&client, display, "AcknowledgeAlarm", "s", *name);
	return client_finish(&client, call, display);
}

const struct command alarms_command = {
	.name = "alarms",
	.synopsis = "[DISPLAY [acknowledge [ALARM]...]]",
	.summary = "List the alarms, or acknowledge some",
	.details = "An alarm is normal, active, acknowledged, or returned: over, but not yet\n"
		   "acknowledged.\n",
	.examples = "  smartdisplayctl alarms\n"
		    "  smartdisplayctl alarms boat acknowledge bilge\n"
		    "  smartdisplayctl alarms boat acknowledge --all\n",
	.max_args = ANY_NUMBER,
	.options = {
		{ "all", NULL, "With acknowledge: every alarm that is active or returned" },
		WAIT_OPTION,
	},
	.run = run_alarms,
};
