#include "daemon/options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#define DEFAULT_CONFIG SYSCONFDIR "/smartdisplayd/config.json"
#define EXIT_USAGE 2

static const char help[] =
	"Usage: smartdisplayd [-c FILE] [--state-dir DIR] [--runtime-dir DIR] [--check] [-v]\n"
	"Puts Winstar displays on MQTT and D-Bus.\n"
	"\n"
	"  -c, --config FILE      the configuration (" DEFAULT_CONFIG ")\n"
	"      --state-dir DIR    where the screens are kept ($STATE_DIRECTORY)\n"
	"      --runtime-dir DIR  where the journal is kept ($RUNTIME_DIRECTORY, or /dev/shm)\n"
	"      --check            check the configuration and exit; needs no device\n"
	"  -v, --verbose          log debugging messages too\n"
	"      --version          print the version\n"
	"  -h, --help             print this\n"
	"\n"
	"SIGHUP reloads the configuration. SIGTERM saves and stops.\n";

static void exit_with_hint(void)
{
	fputs("Try 'smartdisplayd --help'.\n", stderr);
	exit(EXIT_USAGE);
}

struct options options_parse(int argc, char **argv)
{
	static const struct option known[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "state-dir", required_argument, NULL, 's' },
		{ "runtime-dir", required_argument, NULL, 'r' },
		{ "check", no_argument, NULL, 'k' },
		{ "verbose", no_argument, NULL, 'v' },
		{ "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	struct options options = {
		.config_path = DEFAULT_CONFIG,
		.state_directory = getenv("STATE_DIRECTORY"),
		.runtime_directory = getenv("RUNTIME_DIRECTORY"),
	};

	for (int option; (option = getopt_long(argc, argv, "c:vh", known, NULL)) != -1;) {
		switch (option) {
		case 'c':
			options.config_path = optarg;
			break;
		case 's':
			options.state_directory = optarg;
			break;
		case 'r':
			options.runtime_directory = optarg;
			break;
		case 'k':
			options.check_only = true;
			break;
		case 'v':
			options.verbose = true;
			break;
		case 'V':
			puts(PACKAGE_STRING);
			exit(EXIT_SUCCESS);
		case 'h':
			fputs(help, stdout);
			exit(EXIT_SUCCESS);
		default:
			exit_with_hint();
		}
	}
	if (optind < argc) {
		fprintf(stderr, "smartdisplayd: unexpected '%s'; a file goes after -c\n",
			argv[optind]);
		exit_with_hint();
	}
	if (options.state_directory && !*options.state_directory)
		options.state_directory = NULL;
	if (options.runtime_directory && !*options.runtime_directory)
		options.runtime_directory = NULL;
	return options;
}
