/* What a command of smartdisplayctl consists of, and what it is given. */
#pragma once

#include "util/error.h"

/* Scripts depend on these numbers. */
enum exit_status {
	STATUS_OK = 0,
	STATUS_FAILED = 1,
	STATUS_USAGE = 2,
	STATUS_NO_DAEMON = 3,
	STATUS_NOT_FOUND = 4, /* no such display, item, page or alarm */
	STATUS_REFUSED = 5,   /* a bad value, layout or file */
	STATUS_DENIED = 6,
	STATUS_OFFLINE = 7,
};

#define MAX_OPTIONS 16
#define ANY_NUMBER (-1)

/* Options are long only, so that a value such as -5 needs no escaping. */
struct command_option {
	const char *name;     /* without the dashes */
	const char *argument; /* its name in the help, or NULL if it takes none */
	const char *help;
};

struct invocation;

struct command {
	const char *name;
	const char *synopsis; /* of the arguments, such as "DISPLAY [ITEM]" */
	const char *summary;
	const char *details;  /* whole lines, or NULL */
	const char *examples; /* whole lines */
	int min_args;
	int max_args; /* or ANY_NUMBER */
	struct command_option options[MAX_OPTIONS];
	enum exit_status (*run)(const struct invocation *call);
};

struct invocation {
	const struct command *command;
	const char **args; /* ends with NULL */
	int arg_count;
	const char *option_values[MAX_OPTIONS];
	bool json;
	bool user;
	bool help;
};

/* The option that a word such as --count or --count=1 names, or NULL. */
const struct command_option *command_find_option(const struct command *command, const char *word);

/* Takes `word` if it is one of the options that every command has. */
bool invocation_take_common(struct invocation *call, const char *word);
/* Takes all words but the command's name. `call->args` must have room for all of them. */
bool invocation_parse(struct invocation *call, char **words, struct error *error);
/* The option's argument, "" if it takes none, or NULL if it was not given. */
const char *invocation_option(const struct invocation *call, const char *name);
/*
 * Reads the option as a decimal or 0x number, and leaves `out` alone if it was not given.
 * Complains and returns false if it is anything else: end with STATUS_USAGE then.
 */
bool invocation_number(const struct invocation *call, const char *name, long min, long max,
		       long *out);
/* Likewise for any text, which the complaint calls `what`. */
bool read_number(const char *what, const char *text, long min, long max, long *out);

void command_print_help(const struct command *command);
