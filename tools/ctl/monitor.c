#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "host/dbus/names.h"
#include "tools/ctl/client.h"
#include "tools/ctl/commands.h"
#include "tools/ctl/output.h"

#define DAEMON_SIGNALS "type='signal',sender='" BUS_NAME "',path_namespace='" BUS_ROOT_PATH "'"
#define MAX_ARGUMENTS 3

struct monitor {
	const struct invocation *call;
	const char *display; /* the only one of interest, or NULL */
	const char *item;    /* likewise */
	bool touches_only;
	bool with_readings;
	long remaining; /* events to print; negative for no end */
	int name_width;
	int item_width;
};

struct event {
	const char *kind;
	const char *display; /* NULL if it is about the daemon */
	const char *item;    /* or NULL */
	json_t *value;	     /* or NULL */
	const char *alarm;   /* or NULL */
	bool touch;
};

static bool passes(const char *wanted, const char *name)
{
	return !wanted || (name && strcmp(wanted, name) == 0);
}

static bool is_wanted(const struct monitor *monitor, const struct event *event)
{
	return monitor->remaining != 0 && event->kind && (event->touch || !monitor->touches_only) &&
	       (!event->display || passes(monitor->display, event->display)) &&
	       passes(monitor->item, event->item);
}

static char *format_now(bool with_date)
{
	struct timespec now;
	struct tm local;
	char text[32];

	clock_gettime(CLOCK_REALTIME, &now);
	if (with_date)
		strftime(text, sizeof(text), "%FT%T", gmtime_r(&now.tv_sec, &local));
	else
		strftime(text, sizeof(text), "%T", localtime_r(&now.tv_sec, &local));
	return xasprintf("%s.%03d%s", text, (int)(now.tv_nsec / 1000000), with_date ? "Z" : "");
}

/* The columns widen as longer names come by. */
static void print_columns(struct monitor *monitor, const char *time, const struct event *event)
{
	AUTO_FREE char *value = bare_text(event->value);
	const char *display = event->display ? event->display : "-";
	const char *subject = event->item ? event->item : event->alarm;

	if (!subject)
		subject = "-";
	monitor->name_width = MAX(monitor->name_width, (int)strlen(display));
	monitor->item_width = MAX(monitor->item_width, (int)strlen(subject));
	printf("%s  %-*s  ", time, monitor->name_width, display);
	if (event->value)
		printf("%-10s  %-*s  %s\n", event->kind, monitor->item_width, subject, value);
	else
		puts(event->kind);
}

static void report(struct monitor *monitor, struct event event)
{
	if (!is_wanted(monitor, &event))
		return;

	AUTO_FREE char *time = format_now(monitor->call->json);
	json_auto_t *json = json_pack("{ss ss* ss ss* ss* sO*}", "time", time, "display",
				      event.display, "event", event.kind, "item", event.item,
				      "alarm", event.alarm, "value", event.value);

	if (monitor->call->json)
		print_json_line(json);
	else
		print_columns(monitor, time, &event);
	if (fflush(stdout) != 0)
		monitor->remaining = 0;
	else if (monitor->remaining > 0)
		monitor->remaining--;
}

static void report_properties(struct monitor *monitor, const char *display, json_t *changed)
{
	static const char *const kinds[][2] = {
		{ "Page", "page" },
		{ "Backlight", "backlight" },
		{ "Background", "background" },
	};
	json_t *online = json_object_get(changed, "Online");

	if (online)
		report(monitor, (struct event){ .kind = json_is_true(online) ? "online" : "offline",
						.display = display });
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		json_t *value = json_object_get(changed, kinds[i][0]);

		if (value)
			report(monitor, (struct event){ .kind = kinds[i][1],
							.display = display,
							.value = value });
	}
}

static const char *last_part(const char *path)
{
	const char *slash = path ? strrchr(path, '/') : NULL;

	return slash ? slash + 1 : "";
}

static void translate(struct monitor *monitor, const char *member, const char *path,
		      json_t *const args[MAX_ARGUMENTS])
{
	const char *first = json_string_value(args[0]);
	const char *second = json_string_value(args[1]);
	const char *display = last_part(path);
	struct event event = { .display = display };
	json_auto_t *reading = reading_value(monitor->call, args[1]);

	if (strcmp(member, "Touch") == 0)
		event = (struct event){ second, display, first, args[2], .touch = true };
	else if (strcmp(member, "ValueChanged") == 0)
		event = (struct event){ "value", display, first, .value = args[1] };
	else if (strcmp(member, "ReadingChanged") == 0 && monitor->with_readings)
		event = (struct event){ "reading", display, first, .value = reading };
	else if (strcmp(member, "AlarmChanged") == 0)
		event = (struct event){ "alarm", display, .alarm = first, .value = args[1] };
	else if (strcmp(member, "LayoutChanged") == 0)
		event.kind = "layout";
	else if (strcmp(member, "InterfacesAdded") == 0)
		event = (struct event){ .kind = "added", .display = last_part(first) };
	else if (strcmp(member, "InterfacesRemoved") == 0)
		event = (struct event){ .kind = "removed", .display = last_part(first) };
	else if (strcmp(member, "NameOwnerChanged") == 0)
		event = (struct event){ .kind = json_string_length(args[2]) ? "started"
									    : "stopped" };
	else if (strcmp(member, "PropertiesChanged") == 0)
		report_properties(monitor, display, args[1]);
	report(monitor, event);
}

static int on_signal(sd_bus_message *message, void *monitor, sd_bus_error *error UNUSED)
{
	json_t *args[MAX_ARGUMENTS] = { 0 };

	/* The bus checks the sender of a broadcast only. Anyone can address a signal to us. */
	if (sd_bus_message_get_destination(message))
		return 1;
	for (size_t i = 0; i < MAX_ARGUMENTS && variant_read(message, &args[i]) > 0;)
		i++;
	translate(monitor, sd_bus_message_get_member(message), sd_bus_message_get_path(message),
		  args);
	for (size_t i = 0; i < MAX_ARGUMENTS; i++)
		json_decref(args[i]);
	return 1;
}

/* A misspelt name would otherwise look like a quiet display. */
static void check_names(struct client *client, const struct monitor *monitor)
{
	if (monitor->item)
		client_command(client, monitor->display, "GetValue", "s", monitor->item);
	else if (monitor->display)
		json_decref(client_properties(client, monitor->display));
	else
		json_decref(client_displays(client));
}

static int follow(sd_bus *bus, struct monitor *monitor)
{
	int r = sd_bus_add_match(bus, NULL, DAEMON_SIGNALS, on_signal, monitor);

	if (r >= 0)
		r = sd_bus_add_match(bus, NULL, BUS_OWNER_MATCH(BUS_NAME), on_signal, monitor);
	if (r >= 0)
		complain(STATUS_OK, "listening; Ctrl-C ends it");
	while ((r >= 0 || r == -EINTR) && monitor->remaining != 0) {
		r = sd_bus_process(bus, NULL);
		if (r == 0)
			r = sd_bus_wait(bus, UINT64_MAX);
	}
	return r;
}

static enum exit_status run_monitor(const struct invocation *call)
{
	AUTO_CLIENT client = client_for(call);
	struct monitor monitor = {
		.call = call,
		.display = call->args[0],
		.item = call->args[0] ? call->args[1] : NULL,
		.touches_only = invocation_option(call, "touches"),
		.with_readings = invocation_option(call, "readings"),
		.remaining = -1,
		.name_width = 8,
		.item_width = 12,
	};

	if (!invocation_number(call, "count", 1, INT_MAX, &monitor.remaining))
		return STATUS_USAGE;
	check_names(&client, &monitor);
	if (client.status != STATUS_OK)
		return client.status;

	int r = follow(client.bus, &monitor);

	return r < 0 ? complain(STATUS_NO_DAEMON, "lost the bus: %s", strerror(-r)) : STATUS_OK;
}

const struct command monitor_command = {
	.name = "monitor",
	.synopsis = "[DISPLAY [ITEM]]",
	.summary = "Print touches, changes and alarms as they happen",
	.details = "It carries on when the daemon restarts. With --json, each line is an object.\n",
	.examples = "  smartdisplayctl monitor\n"
		    "  smartdisplayctl --json monitor hall --touches\n"
		    "  smartdisplayctl monitor hall ok --touches --count 1 && echo confirmed\n",
	.max_args = 2,
	.options = {
		{ "touches", NULL, "Print only what a finger did" },
		{ "readings", NULL, "Also print the readings of sources" },
		{ "count", "N", "End after this many events" },
	},
	.run = run_monitor,
};
