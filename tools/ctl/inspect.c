/* The commands that only look. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "tools/ctl/client.h"
#include "tools/ctl/commands.h"
#include "tools/ctl/output.h"

/* A display's properties, under keys in lower case like all the other JSON of ours. */
static json_t *describe(json_t *properties)
{
	json_t *display = json_object();
	const char *name;
	json_t *value;

	json_object_foreach(properties, name, value) {
		AUTO_FREE char *key = xstrdup(name);

		key[0] = (char)tolower((unsigned char)key[0]);
		json_object_set(display, key, value);
	}
	if (json_integer_value(json_object_get(display, "background")) < 0)
		json_object_set_new(display, "background", json_null());
	return display;
}

/* An array, in the order of their names. */
static json_t *describe_all(struct client *client)
{
	json_auto_t *displays = client_displays(client);
	json_auto_t *names = sorted_keys(displays);
	json_t *list = json_array();
	size_t i;
	json_t *name;

	json_array_foreach(names, i, name)
		json_array_append_new(list,
				      describe(json_object_get(displays, json_string_value(name))));
	return list;
}

static bool is_online(const json_t *display)
{
	return json_is_true(json_object_get(display, "online"));
}

static void add_state(struct table *table, const json_t *display)
{
	table_cell(table, "%s", is_online(display) ? "online" : "offline");
}

static void add_size(struct table *table, const json_t *display)
{
	table_cell(table, "%.0fx%.0f", json_number_value(json_object_get(display, "width")),
		   json_number_value(json_object_get(display, "height")));
}

static void print_list(const json_t *displays)
{
	AUTO_TABLE table = { 0 };
	size_t i;
	json_t *display;

	table_row(&table, "DISPLAY", "MODEL", "SIZE", "STATE", "PAGE", "BACKLIGHT");
	json_array_foreach(displays, i, display) {
		table_row(&table, json_string_value(json_object_get(display, "name")));
		table_value(&table, json_object_get(display, "model"));
		add_size(&table, display);
		add_state(&table, display);
		table_value(&table, json_object_get(display, "page"));
		table_value(&table, json_object_get(display, "backlight"));
	}
	table_print(&table);
}

static enum exit_status run_list(const struct invocation *call)
{
	AUTO_CLIENT client = client_for(call);
	json_auto_t *displays = describe_all(&client);

	if (client.status != STATUS_OK)
		return client.status;
	if (call->json)
		print_json(displays);
	else if (json_array_size(displays) == 0)
		complain(STATUS_OK, "the daemon's configuration has no displays");
	else
		print_list(displays);
	return STATUS_OK;
}

const struct command list_command = {
	.name = "list",
	.synopsis = "",
	.summary = "List the displays",
	.examples = "  smartdisplayctl list\n"
		    "  smartdisplayctl --json list\n",
	.run = run_list,
};

static void add_fact(struct table *table, const char *key, const json_t *value)
{
	AUTO_FREE char *title = xstrdup(key);
	AUTO_FREE char *text = bare_text(value);

	for (char *gap = title; (gap = strchr(gap, '_'));)
		*gap = ' ';
	if (*text)
		table_row(table, "", title, text);
}

static void print_status(const json_t *display)
{
	static const char *const keys[] = { "model", "page", "pages", "backlight", "background" };
	AUTO_TABLE table = { 0 };
	const char *key;
	json_t *value;

	print_value(&(struct invocation){ 0 }, json_object_get(display, "name"));
	table_row(&table, "", "state");
	add_state(&table, display);
	table_row(&table, "", "size");
	add_size(&table, display);
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		add_fact(&table, keys[i], json_object_get(display, keys[i]));
	json_object_foreach(json_object_get(display, "statistics"), key, value) {
		if (!json_object_get(display, key))
			add_fact(&table, key, value);
	}
	table_print(&table);
}

static json_t *describe_one(struct client *client, const char *name)
{
	json_auto_t *properties = client_properties(client, name);

	return properties ? json_pack("[o]", describe(properties)) : NULL;
}

static enum exit_status run_status(const struct invocation *call)
{
	AUTO_CLIENT client = client_for(call);
	const char *only = call->args[0];
	json_auto_t *displays = only ? describe_one(&client, only) : describe_all(&client);
	enum exit_status status = STATUS_OK;
	size_t i;
	json_t *display;

	json_array_foreach(displays, i, display) {
		const char *name = json_string_value(json_object_get(display, "name"));

		json_object_set_new(display, "statistics",
				    client_query(&client, name, "GetStatistics", ""));
		if (!is_online(display))
			status = STATUS_OFFLINE;
	}
	if (client.status != STATUS_OK)
		return client.status;
	if (call->json) {
		print_json(only ? json_array_get(displays, 0) : displays);
		return status;
	}
	if (json_array_size(displays) == 0)
		complain(STATUS_OK, "the daemon's configuration has no displays");
	json_array_foreach(displays, i, display) {
		fputs(i > 0 ? "\n" : "", stdout);
		print_status(display);
	}
	return status;
}

const struct command status_command = {
	.name = "status",
	.synopsis = "[DISPLAY]",
	.summary = "Show the state, firmware and counters of a display, or of all",
	.details = "The exit status is 7 if a display that it shows is offline.\n",
	.examples = "  smartdisplayctl status\n"
		    "  smartdisplayctl status hall >/dev/null || echo 'check the cable'\n",
	.max_args = 1,
	.run = run_status,
};

static void add_quantity(struct table *table, const json_t *item, const json_t *value)
{
	const char *unit = json_string_value(json_object_get(item, "unit"));

	if (unit && json_is_number(value))
		table_cell(table, "%.15g %s", json_number_value(value), unit);
	else
		table_value(table, value);
}

/* `readings` get a column only if there are any. */
static void print_items(const json_t *items, const json_t *values, const json_t *readings)
{
	AUTO_TABLE table = { 0 };
	size_t i;
	json_t *item;

	table_row(&table, "ITEM", "TYPE", "PAGE", "VALUE",
		  json_object_size(readings) > 0 ? "READING" : NULL);
	json_array_foreach(items, i, item) {
		const char *name = json_string_value(json_object_get(item, "name"));

		table_row(&table, name);
		table_value(&table, json_object_get(item, "type"));
		table_value(&table, json_object_get(item, "page"));
		add_quantity(&table, item, json_object_get(values, name));
		if (json_object_get(readings, name))
			add_quantity(&table, item, json_object_get(readings, name));
	}
	table_print(&table);
}

/* By name. */
static json_t *get_readings(struct client *client, const struct invocation *call)
{
	json_auto_t *list = client_query(client, call->args[0], "GetReadings", "");
	json_t *readings = json_object();
	size_t i;
	json_t *reading;

	json_array_foreach(list, i, reading)
		json_object_set_new(readings, json_string_value(json_object_get(reading, "name")),
				    reading_value(call, reading));
	return readings;
}

static void print_one(struct client *client, const struct invocation *call, bool wants_reading)
{
	json_auto_t *answer =
		client_query(client, call->args[0], wants_reading ? "GetReading" : "GetValue", "s",
			     call->args[1]);
	json_auto_t *value = wants_reading ? reading_value(call, answer) : json_incref(answer);

	print_value(call, value);
}

static enum exit_status run_get(const struct invocation *call)
{
	AUTO_CLIENT client = client_for(call);
	const char *display = call->args[0];
	bool wants_reading = invocation_option(call, "reading");

	if (call->args[1]) {
		print_one(&client, call, wants_reading);
		return client.status;
	}

	if (call->json) {
		json_auto_t *all = wants_reading ? get_readings(&client, call)
						 : client_query(&client, display, "GetValues", "");

		if (client.status == STATUS_OK)
			print_json(all);
		return client.status;
	}

	json_auto_t *values = client_query(&client, display, "GetValues", "");
	json_auto_t *readings = get_readings(&client, call);
	json_auto_t *items = client_query(&client, display, "GetItems", "");

	if (items)
		print_items(items, values, readings);
	return client.status;
}

const struct command get_command = {
	.name = "get",
	.synopsis = "DISPLAY [ITEM]",
	.summary = "Print an item's value, or a table of all the items",
	.examples = "  smartdisplayctl get hall\n"
		    "  smartdisplayctl get hall title\n"
		    "  smartdisplayctl get hall outside --reading\n"
		    "  smartdisplayctl --json get hall | jq .power\n",
	.min_args = 1,
	.max_args = 2,
	.options = {
		{ "reading", NULL, "Print what the source said, or None if that is unknown" },
	},
	.run = run_get,
};
