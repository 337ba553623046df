/* The commands that change what a display shows. The daemon checks the values. */
#include <limits.h>
#include <strings.h>

#include "tools/ctl/client.h"
#include "tools/ctl/commands.h"
#include "tools/ctl/output.h"

static enum exit_status run_set(const struct invocation *call)
{
	AUTO_CLIENT client = client_for(call);
	json_auto_t *values = json_object();

	if (call->arg_count % 2 == 0)
		return complain(STATUS_USAGE, "set: \"%s\" has no value; quote text with spaces",
				call->args[call->arg_count - 1]);
	for (const char *const *pair = call->args + 1; *pair; pair += 2)
		json_object_set_new_nocheck(values, pair[0], json_string_nocheck(pair[1]));
	client_set_values(&client, call->args[0], values);
	return client_finish(&client, call, call->args[0]);
}

const struct command set_command = {
	.name = "set",
	.synopsis = "DISPLAY ITEM VALUE [ITEM VALUE]...",
	.summary = "Set items, all of them or none",
	.details = "A value is a number, text, or ON, OFF or TOGGLE, according to the item.\n"
		   "Put -- before text that starts with two dashes.\n",
	.examples = "  smartdisplayctl set hall power 1200\n"
		    "  smartdisplayctl set hall title 'Good morning' lamp on\n"
		    "  smartdisplayctl set --wait hall outside -4.5\n",
	.min_args = 3,
	.max_args = ANY_NUMBER,
	.options = { WAIT_OPTION },
	.run = run_set,
};

static enum exit_status show_property(const struct invocation *call, const char *name)
{
	AUTO_CLIENT client = client_for(call);
	json_auto_t *value = client_property(&client, call->args[0], name);

	/* A background that is left to the display. */
	print_value(call, json_integer_value(value) < 0 ? json_null() : value);
	return client.status;
}

/* Calls a method whose one argument is a count or a level. */
static enum exit_status send_number(const struct invocation *call, const char *method,
				    const char *what, const char *text, long max)
{
	AUTO_CLIENT client = client_for(call);
	long number;

	if (!read_number(what, text, 0, max, &number))
		return STATUS_REFUSED;
	client_command(&client, call->args[0], method, "u", (uint32_t)number);
	return client_finish(&client, call, call->args[0]);
}

static enum exit_status run_page(const struct invocation *call)
{
	AUTO_CLIENT client = client_for(call);

	if (!call->args[1])
		return show_property(call, "Page");
	client_command(&client, call->args[0], "SetPage", "s", call->args[1]);
	return client_finish(&client, call, call->args[0]);
}

const struct command page_command = {
	.name = "page",
	.synopsis = "DISPLAY [PAGE|next|previous]",
	.summary = "Turn to a page, or print the current one",
	.examples = "  smartdisplayctl page hall energy\n"
		    "  smartdisplayctl page hall next\n",
	.min_args = 1,
	.max_args = 2,
	.options = { WAIT_OPTION },
	.run = run_page,
};

static enum exit_status run_backlight(const struct invocation *call)
{
	AUTO_CLIENT client = client_for(call);
	const char *display = call->args[0];
	const char *word = call->args[1];

	if (!word)
		return show_property(call, "Backlight");

	bool on = strcasecmp(word, "on") == 0;

	if (strcasecmp(word, "toggle") == 0) {
		json_auto_t *level = client_property(&client, display, "Backlight");

		on = json_integer_value(level) == 0;
	} else if (!on && strcasecmp(word, "off") != 0) {
		return send_number(call, "SetBacklight", "a level other than on, off or toggle",
				   word, 100);
	}
	client_command(&client, display, "SwitchBacklight", "b", on);
	return client_finish(&client, call, display);
}

const struct command backlight_command = {
	.name = "backlight",
	.synopsis = "DISPLAY [LEVEL|on|off|toggle]",
	.summary = "Set the backlight, or print its level",
	.details = "A level is 0 to 100. Switching off and on again keeps it.\n",
	.examples = "  smartdisplayctl backlight hall 40\n"
		    "  smartdisplayctl backlight hall off\n",
	.min_args = 1,
	.max_args = 2,
	.options = { WAIT_OPTION },
	.run = run_backlight,
};

static enum exit_status run_background(const struct invocation *call)
{
	if (!call->args[1])
		return show_property(call, "Background");
	return send_number(call, "SetBackground", "the background", call->args[1], UINT16_MAX);
}

const struct command background_command = {
	.name = "background",
	.synopsis = "DISPLAY [NUMBER]",
	.summary = "Choose the current page's background picture, or print its number",
	.examples = "  smartdisplayctl background hall 2\n",
	.min_args = 1,
	.max_args = 2,
	.options = { WAIT_OPTION },
	.run = run_background,
};

static enum exit_status run_beep(const struct invocation *call)
{
	return send_number(call, "Beep", "the count", call->args[1] ? call->args[1] : "1",
			   UINT8_MAX);
}

const struct command beep_command = {
	.name = "beep",
	.synopsis = "DISPLAY [COUNT]",
	.summary = "Sound the buzzer",
	.examples = "  smartdisplayctl beep hall\n"
		    "  smartdisplayctl beep hall 3\n",
	.min_args = 1,
	.max_args = 2,
	.run = run_beep,
};

static enum exit_status run_notify(const struct invocation *call)
{
	AUTO_CLIENT client = client_for(call);
	const char *id = invocation_option(call, "id");
	uint32_t beeps = invocation_option(call, "beep") ? 1 : 0;
	long seconds = 0;

	if (!invocation_number(call, "seconds", 1, INT_MAX, &seconds))
		return STATUS_USAGE;
	client_command(&client, call->args[0], "NotifyWithId", "suus", call->args[1],
		       (uint32_t)seconds, beeps, id ? id : "");
	return client.status;
}

const struct command notify_command = {
	.name = "notify",
	.synopsis = "DISPLAY TEXT",
	.summary = "Wake the screen and show a message for a while",
	.examples = "  smartdisplayctl notify hall 'The washing is done'\n"
		    "  smartdisplayctl notify hall 'Door open' --seconds 30 --beep\n"
		    "  smartdisplayctl notify hall 'Backup: 40 %' --id backup\n",
	.min_args = 2,
	.max_args = 2,
	.options = {
		{ "seconds", "N", "Show it for this long" },
		{ "beep", NULL, "Beep when it appears" },
		{ "id", "ID", "Replace the message that has this id, and let dismiss name it" },
	},
	.run = run_notify,
};

static enum exit_status run_dismiss(const struct invocation *call)
{
	AUTO_CLIENT client = client_for(call);

	client_command(&client, call->args[0], "Dismiss", "s", call->args[1] ? call->args[1] : "");
	return client_finish(&client, call, call->args[0]);
}

const struct command dismiss_command = {
	.name = "dismiss",
	.synopsis = "DISPLAY [ID]",
	.summary = "End the message that is showing, or the one with an id",
	.details = "It is no failure if there is no such message.\n",
	.examples = "  smartdisplayctl dismiss hall\n"
		    "  smartdisplayctl dismiss hall backup\n",
	.min_args = 1,
	.max_args = 2,
	.options = { WAIT_OPTION },
	.run = run_dismiss,
};

static enum exit_status run_replay(const struct invocation *call)
{
	AUTO_CLIENT client = client_for(call);

	client_command(&client, call->args[0], "Replay", "");
	return client_finish(&client, call, call->args[0]);
}

const struct command replay_command = {
	.name = "replay",
	.synopsis = "DISPLAY",
	.summary = "Write the whole screen to the display again",
	.examples = "  smartdisplayctl replay hall\n",
	.min_args = 1,
	.max_args = 1,
	.options = { WAIT_OPTION },
	.run = run_replay,
};

static enum exit_status run_sync(const struct invocation *call)
{
	AUTO_CLIENT client = client_for(call);

	client_command(&client, call->args[0], "Sync", "");
	return client.status;
}

const struct command sync_command = {
	.name = "sync",
	.synopsis = "DISPLAY",
	.summary = "Wait until all changes so far are on the screen and on disk",
	.examples = "  smartdisplayctl sync hall && poweroff\n",
	.min_args = 1,
	.max_args = 1,
	.run = run_sync,
};
