#include <string.h>

#include "json/document.h"
#include "layout/value.h"
#include "tools/ctl/client.h"
#include "tools/ctl/commands.h"
#include "tools/ctl/input.h"
#include "tools/ctl/output.h"

static void get_layout(struct client *client, const char *display, bool expanded)
{
	json_auto_t *text =
		client_query(client, display, expanded ? "GetExpandedLayout" : "GetLayout", "");
	json_auto_t *layout = json_loads(json_string_value(text), 0, NULL);

	if (layout)
		print_json(layout);
	else
		client_fail(client, STATUS_FAILED, "the daemon's layout is not JSON");
}

/* The file is read here, because it may be in an encoding that a D-Bus string cannot carry. */
static void set_layout(struct client *client, const char *display, const char *path)
{
	AUTO_BUFFER bytes = { 0 };
	struct error error;

	if (!input_read(path, MAX_FILE_BYTES, &bytes, &error)) {
		client_fail(client, STATUS_REFUSED, "%s", error.text);
		return;
	}

	json_auto_t *layout = document_parse(buffer_text(&bytes), bytes.length, &error);

	if (!layout) {
		client_fail(client, STATUS_REFUSED, "%s: %s", input_title(path), error.text);
		return;
	}

	AUTO_FREE char *text = json_dumps(layout, JSON_PLAIN | JSON_ENSURE_ASCII);

	client_command(client, display, "SetLayout", "s", text);
}

static enum exit_status run_layout(const struct invocation *call)
{
	AUTO_CLIENT client = client_for(call);
	const char *verb = call->args[0];
	const char *display = call->args[1];
	const char *path = call->args[2];
	bool expanded = invocation_option(call, "expanded") != NULL;

	if (expanded && strcmp(verb, "get") != 0)
		return complain(STATUS_USAGE, "layout: --expanded goes only with get");
	if (strcmp(verb, "get") == 0 && !path)
		get_layout(&client, display, expanded);
	else if (strcmp(verb, "set") == 0 && path)
		set_layout(&client, display, path);
	else if (strcmp(verb, "reset") == 0 && !path)
		client_command(&client, display, "ResetLayout", "");
	else
		return complain(STATUS_USAGE,
				"layout: expected get DISPLAY, set DISPLAY FILE or reset DISPLAY");
	return client_finish(&client, call, display);
}

const struct command layout_command = {
	.name = "layout",
	.synopsis = "get|set|reset DISPLAY [FILE]",
	.summary = "Print the pages, replace them, or return to the configuration's",
	.details = "FILE holds {\"pages\": [...]}, as in the configuration; - is standard input.\n"
		   "It may also have \"rules\" and \"alarms\", which are added to the "
		   "configuration's.\n"
		   "A layout stays until it is reset, or the configuration's pages change.\n",
	.examples = "  smartdisplayctl layout get hall > hall.json\n"
		    "  smartdisplayctl layout set hall hall.json\n"
		    "  smartdisplayctl layout reset hall\n",
	.min_args = 2,
	.max_args = 3,
	.options = { WAIT_OPTION,
		     { "expanded", NULL, "With get: print plain items in place of cards" } },
	.run = run_layout,
};
