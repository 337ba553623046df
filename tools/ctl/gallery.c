/* The daemon makes the pages, and puts the layout back even if this program is killed. */
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "host/dbus/names.h"
#include "host/loop.h"
#include "screen/gallery_plan.h"
#include "tools/ctl/client.h"
#include "tools/ctl/commands.h"
#include "tools/ctl/keyboard.h"
#include "tools/ctl/output.h"
#include "tools/ctl/styles.h"
#include "util/buffer.h"

#define DEFAULT_SECONDS 3
/* Well within the time after which the daemon takes a gallery to be forgotten. */
#define MAX_SECONDS 300
#define ENDED_MATCH \
	"type='signal',sender='" BUS_NAME "',member='GalleryEnded',path='" BUS_DISPLAY_PATH "%s'"

struct tour {
	const struct invocation *call;
	const char *display;
	struct client client;
	struct keyboard keyboard;
	json_t *samples; /* as StartGallery gives them */
	int page_count;
	long seconds; /* for each page; 0 waits for a key */
};

static int page_of(const json_t *sample)
{
	return (int)json_integer_value(json_object_get(sample, "page"));
}

static void add_row(struct table *table, const char *position, const json_t *sample)
{
	const char *origin = text_at(sample, "origin");
	AUTO_FREE char *size = style_in_words(sample);
	AUTO_BUFFER notes = { 0 };

	if (strcmp(origin, "unknown") == 0)
		buffer_add_text(&notes, "size unknown");
	else if (*origin && strcmp(origin, "known") != 0)
		buffer_printf(&notes, "%s (%s)", size, origin);
	else
		buffer_add_text(&notes, size);
	table_row(table, position);
	table_cell(table, "%s %d", text_at(sample, "type"),
		   (int)json_integer_value(json_object_get(sample, "style")));
	table_cell(table, "%s", buffer_text(&notes));
	if (json_is_true(json_object_get(sample, "in_theme")))
		table_cell(table, "<- theme");
}

static void print_page(const struct tour *tour, int page)
{
	AUTO_FREE char *position = xasprintf("%2d/%d", page + 1, tour->page_count);
	AUTO_TABLE table = { 0 };
	size_t i;
	json_t *sample;

	json_array_foreach(tour->samples, i, sample) {
		if (page_of(sample) == page && tour->call->json)
			print_json_line(sample);
		else if (page_of(sample) == page)
			add_row(&table, table.rows ? "" : position, sample);
	}
	table_print(&table);
}

/* A theme of all that the gallery has: the present choice where that is among it. */
static void print_theme(const struct tour *tour)
{
	json_auto_t *theme = json_object();
	size_t i;
	json_t *sample;

	json_array_foreach(tour->samples, i, sample) {
		const char *type = text_at(sample, "type");

		if (!json_object_get(theme, type) ||
		    json_is_true(json_object_get(sample, "in_theme")))
			json_object_set(theme, type, json_object_get(sample, "style"));
	}

	json_auto_t *settings = json_pack("{sO}", "theme", theme);
	AUTO_FREE char *text = json_dumps(theme, JSON_ENSURE_ASCII);

	if (tour->call->json)
		print_json_line(settings);
	else
		printf("\nThe layout is back. To keep your choice, write its numbers under \"%s\" "
		       "in the\n"
		       "configuration, like this, and reload the daemon:\n\n  \"theme\": %s\n",
		       tour->display, text);
}

/* The bus checks the sender of a broadcast only. Anyone can address a signal to us. */
static int on_ended(sd_bus_message *signal, void *context, sd_bus_error *unused UNUSED)
{
	struct tour *tour = context;
	const char *reason = "";

	if (sd_bus_message_get_destination(signal))
		return 0;
	sd_bus_message_read(signal, "s", &reason);
	client_fail(&tour->client,
		    strcmp(reason, BUS_GALLERY_OFFLINE) == 0 ? STATUS_OFFLINE : STATUS_FAILED,
		    "the gallery has ended: %s", reason);
	return 0;
}

static int on_daemon_gone(sd_bus_message *signal, void *context, sd_bus_error *unused UNUSED)
{
	struct tour *tour = context;

	if (!sd_bus_message_get_destination(signal))
		client_fail(&tour->client, STATUS_NO_DAEMON,
			    "smartdisplayd has left the bus; if it has stopped, the layout returns "
			    "when it starts");
	return 0;
}

static void check_bus(struct tour *tour, int r)
{
	if (r < 0)
		client_fail(&tour->client, STATUS_NO_DAEMON, "lost the bus: %s", strerror(-r));
}

/* Call it after StartGallery, or the end of another program's gallery could pass for ours. */
static void watch_daemon(struct tour *tour)
{
	AUTO_FREE char *ended = xasprintf(ENDED_MATCH, tour->display);
	sd_bus *bus = tour->client.bus;

	check_bus(tour, sd_bus_add_match(bus, NULL, ended, on_ended, tour));
	check_bus(tour,
		  sd_bus_add_match(bus, NULL, BUS_OWNER_MATCH(BUS_NAME), on_daemon_gone, tour));
}

/* False once the gallery has ended. */
static bool read_signals(struct tour *tour)
{
	int r;

	do
		r = sd_bus_process(tour->client.bus, NULL);
	while (r > 0);
	check_bus(tour, r);
	return tour->client.status == STATUS_OK;
}

/* The timer counts as KEY_NEXT, and whatever else ends the gallery as KEY_QUIT. */
static enum key await_key(struct tour *tour)
{
	usec_t deadline = monotonic_now() + SECONDS(tour->seconds);
	enum key key = KEY_OTHER;

	while (key == KEY_OTHER && read_signals(tour)) {
		struct pollfd fds[] = {
			{ .fd = tour->keyboard.signals, .events = POLLIN },
			{ .fd = STDOUT_FILENO }, /* reports that its reader has gone */
			{ .fd = tour->keyboard.fd, .events = POLLIN },
			{ .fd = sd_bus_get_fd(tour->client.bus), .events = POLLIN },
		};
		int left = (int)(MAX(deadline - monotonic_now(), 0) / MSEC(1));
		int ready = poll(fds, ARRAY_SIZE(fds), tour->seconds ? left : -1);

		if (fds[0].revents || fds[1].revents || (ready < 0 && errno != EINTR))
			key = KEY_QUIT;
		else if (fds[2].revents)
			key = keyboard_read(&tour->keyboard);
		else if (ready == 0)
			key = KEY_NEXT;
	}
	return key == KEY_OTHER ? KEY_QUIT : key;
}

static void step_through(struct tour *tour)
{
	for (int page = 0; page < tour->page_count;) {
		client_command(&tour->client, tour->display, "ShowGalleryPage", "u",
			       (uint32_t)page);
		if (tour->client.status != STATUS_OK)
			return;
		print_page(tour, page);

		enum key key = fflush(stdout) == 0 ? await_key(tour) : KEY_QUIT;

		if (key == KEY_QUIT)
			return;
		page = key == KEY_NEXT ? page + 1 : MAX(page - 1, 0);
	}
}

static void show(struct tour *tour)
{
	tour->page_count =
		page_of(json_array_get(tour->samples, json_array_size(tour->samples) - 1)) + 1;
	watch_daemon(tour);
	keyboard_open(&tour->keyboard);
	if (tour->keyboard.fd >= 0)
		complain(STATUS_OK, "Enter shows the next page, b goes back, q ends");
	else if (!tour->seconds)
		tour->seconds = DEFAULT_SECONDS;
	step_through(tour);
	client_command(&tour->client, tour->display, "EndGallery", "");
	if (tour->client.status == STATUS_OK)
		print_theme(tour);
	fflush(stdout);
	keyboard_close(&tour->keyboard);
}

static enum exit_status run_gallery(const struct invocation *call)
{
	struct tour tour = { .call = call, .display = call->args[0], .client = client_for(call) };
	long first = 0;
	long last = -1;
	long background = -1;

	if (!invocation_number(call, "seconds", 1, MAX_SECONDS, &tour.seconds) ||
	    !invocation_number(call, "from", 0, GALLERY_HIGHEST, &first) ||
	    !invocation_number(call, "to", 0, GALLERY_HIGHEST, &last) ||
	    !invocation_number(call, "background", 0, GALLERY_HIGHEST, &background))
		return STATUS_USAGE;
	tour.samples = client_query(&tour.client, tour.display, "StartGallery", "siii",
				    call->args[1] ? call->args[1] : "", (int32_t)first,
				    (int32_t)last, (int32_t)background);
	if (tour.samples)
		show(&tour);
	json_decref(tour.samples);
	client_close(&tour.client);
	return tour.client.status;
}

const struct command gallery_command = {
	.name = "gallery",
	.synopsis = "DISPLAY [TYPE|background]",
	.summary = "Show the backgrounds and styles on the screen, to choose a theme",
	.details = "On a terminal, Enter or an arrow turns the page, b goes back and q ends it.\n"
		   "Otherwise each page stays for 3 seconds. The layout comes back however it ends.\n"
		   "With --json, each line is an object: a style that is showing, and last a theme.\n",
	.examples = "  smartdisplayctl gallery hall\n"
		    "  smartdisplayctl gallery hall background --to 15\n"
		    "  smartdisplayctl gallery hall text --background 3\n",
	.min_args = 1,
	.max_args = 2,
	.options = {
		{ "seconds", "N", "Turn the page after this long" },
		{ "from", "N", "Start at this number" },
		{ "to", "N", "Go up to this number, whether or not it is known to exist" },
		{ "background", "N", "Show the styles on this background, not the theme's" },
	},
	.run = run_gallery,
};
