#include <string.h>
#include <sys/resource.h>

#include "config/config.h"
#include "drivers/registry.h"
#include "host/file.h"
#include "tools/ctl/commands.h"
#include "tools/ctl/input.h"
#include "tools/ctl/output.h"
#include "tools/ctl/print_config.h"
#include "wgb/wgb.h"

/* Room for the largest project in each of its forms: archive, streams, text and tree. */
#define MAX_MEMORY ((rlim_t)16 * WGB_MAX_BYTES)
#define MAX_STATUS_BYTES 65536

/*
 * libarchive has no limit of its own, and an archive of a few kilobytes can make it fill gigabytes
 * with the list of its files. The limit is on top of what is mapped, because a sanitizer maps
 * terabytes.
 */
static void limit_memory(void)
{
	static const char field[] = "VmData:";
	AUTO_BUFFER status = { 0 };
	struct error error;
	struct rlimit limit;

	if (!file_read("/proc/self/status", MAX_STATUS_BYTES, &status, &error) ||
	    getrlimit(RLIMIT_DATA, &limit) != 0)
		return;

	const char *line = strstr(buffer_text(&status), field);
	rlim_t mapped = line ? strtoull(line + strlen(field), NULL, 10) * 1024 : 0;

	limit.rlim_cur = MIN(limit.rlim_cur, mapped + MAX_MEMORY);
	setrlimit(RLIMIT_DATA, &limit);
}

/* Gives the verdict and the warnings of smartdisplayd --check. */
static bool check(json_t *json, struct error *error)
{
	struct config *config = config_from_json(&builtin_registry, json, error);

	if (!config)
		return false;
	config_free(config);
	return true;
}

static enum exit_status run_import(const struct invocation *call)
{
	const char *path = call->args[0];
	const struct wgb_options options = {
		.live = invocation_option(call, "live"),
		.name = invocation_option(call, "name"),
		.interface = invocation_option(call, "interface"),
		.slcan = invocation_option(call, "slcan"),
	};
	AUTO_BUFFER bytes = { 0 };
	struct error error;

	if (options.interface && options.slcan)
		return complain(STATUS_USAGE, "import: give --interface or --slcan, not both");
	limit_memory();
	if (!input_read(path, WGB_MAX_BYTES, &bytes, &error))
		return complain(STATUS_REFUSED, "%s", error.text);

	json_auto_t *config = wgb_import(buffer_text(&bytes), bytes.length, &options, &error);

	if (!config)
		return complain(STATUS_REFUSED, "%s: %s", input_title(path), error.text);
	if (!check(config, &error))
		return complain(STATUS_REFUSED, "the result would not be valid: %s", error.text);
	print_config(config);
	return STATUS_OK;
}

const struct command import_command = {
	.name = "import",
	.synopsis = "FILE",
	.summary = "Print a configuration for a GUI Builder project (.wgb or .wgbp)",
	.details = "It needs no daemon. The pages refer to those that GUI Builder stored in the\n"
		   "display, unless --live is given. \"styles\" has the sizes, fonts and ranges of\n"
		   "the project's styles. FILE may be - for standard input.\n",
	.examples = "  smartdisplayctl import panel.wgb > config.json\n"
		    "  smartdisplayctl import panel.wgb --live --name hall --slcan /dev/ttyACM0\n",
	.min_args = 1,
	.max_args = 1,
	.options = {
		{ "live", NULL, "Write the pages out with their geometry, for the daemon to lay out" },
		{ "name", "NAME", "Name the display (default: after the project)" },
		{ "interface", "INTERFACE", "The SocketCAN interface (default: can0)" },
		{ "slcan", "DEVICE", "An slcan adapter in its place" },
	},
	.run = run_import,
};
