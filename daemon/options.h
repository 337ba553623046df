/* The command line. */
#pragma once

#include <stdbool.h>

struct options {
	const char *config_path;
	const char *state_directory;   /* or NULL */
	const char *runtime_directory; /* or NULL */
	bool check_only;
	bool verbose;
};

/* Exits after --help, --version or a mistake. */
struct options options_parse(int argc, char **argv);
