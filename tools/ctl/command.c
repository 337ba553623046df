#include "tools/ctl/command.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "tools/ctl/output.h"

static int option_count(const struct command *command)
{
	int count = 0;

	while (count < MAX_OPTIONS && command->options[count].name)
		count++;
	return count;
}

/* The position of the option called by the first `length` bytes of `name`, or -1. */
static int find_option(const struct command *command, const char *name, size_t length)
{
	for (int i = 0; i < option_count(command); i++) {
		const char *known = command->options[i].name;

		if (strlen(known) == length && strncmp(known, name, length) == 0)
			return i;
	}
	return -1;
}

const struct command_option *command_find_option(const struct command *command, const char *word)
{
	int index = strncmp(word, "--", 2) == 0
			    ? find_option(command, word + 2, strcspn(word + 2, "="))
			    : -1;

	return index < 0 ? NULL : &command->options[index];
}

bool invocation_take_common(struct invocation *call, const char *word)
{
	if (strcmp(word, "--json") == 0)
		call->json = true;
	else if (strcmp(word, "--user") == 0)
		call->user = true;
	else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
		call->help = true;
	else
		return false;
	return true;
}

/* Takes the option at `*words`, and leaves `*words` at the last word that it used. */
static bool take_option(struct invocation *call, char ***words, struct error *error)
{
	const char *name = **words + strlen("--");
	size_t length = strcspn(name, "=");
	int index = find_option(call->command, name, length);
	const char *value = name[length] ? name + length + 1 : NULL;

	if (index < 0)
		return error_set(error, ERROR_FAILED, "unknown option --%.*s", (int)length, name);

	const struct command_option *option = &call->command->options[index];

	if (!option->argument && value)
		return error_set(error, ERROR_FAILED, "--%s takes no argument", option->name);
	if (!value)
		value = option->argument ? *++*words : "";
	if (!value)
		return error_set(error, ERROR_FAILED, "--%s needs %s", option->name,
				 option->argument);
	call->option_values[index] = value;
	return true;
}

static bool check_arg_count(const struct invocation *call, struct error *error)
{
	const struct command *command = call->command;

	if (call->arg_count < command->min_args)
		return error_set(error, ERROR_FAILED, "expected %s", command->synopsis);
	if (command->max_args != ANY_NUMBER && call->arg_count > command->max_args)
		return error_set(error, ERROR_FAILED, "unexpected argument \"%s\"",
				 call->args[command->max_args]);
	return true;
}

bool invocation_parse(struct invocation *call, char **words, struct error *error)
{
	for (; *words && strcmp(*words, "--") != 0; words++) {
		if (invocation_take_common(call, *words))
			continue;
		if (strncmp(*words, "--", 2) != 0)
			call->args[call->arg_count++] = *words;
		else if (!take_option(call, &words, error))
			return false;
	}
	for (size_t i = 1; words[0] && words[i]; i++)
		call->args[call->arg_count++] = words[i];
	return call->help || check_arg_count(call, error);
}

const char *invocation_option(const struct invocation *call, const char *name)
{
	int index = find_option(call->command, name, strlen(name));

	return index < 0 ? NULL : call->option_values[index];
}

bool read_number(const char *what, const char *text, long min, long max, long *out)
{
	char *end;

	errno = 0;

	long number = strtol(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);

	if (errno != 0 || end == text || *end || number < min || number > max) {
		complain(STATUS_USAGE, "%s must be a whole number from %ld to %ld, not \"%s\"",
			 what, min, max, text);
		return false;
	}
	*out = number;
	return true;
}

bool invocation_number(const struct invocation *call, const char *name, long min, long max,
		       long *out)
{
	const char *text = invocation_option(call, name);
	AUTO_FREE char *what = xasprintf("--%s", name);

	return !text || read_number(what, text, min, max, out);
}

static void print_options(const struct command *command)
{
	AUTO_TABLE table = { 0 };

	for (int i = 0; i < option_count(command); i++) {
		const struct command_option *option = &command->options[i];

		table_row(&table, "");
		table_cell(&table, "--%s %s", option->name,
			   option->argument ? option->argument : "");
		table_cell(&table, "%s", option->help);
	}
	printf("\nOptions:\n");
	table_print(&table);
}

void command_print_help(const struct command *command)
{
	printf("Usage: smartdisplayctl %s [OPTION]... %s\n\n%s.\n", command->name,
	       command->synopsis, command->summary);
	if (command->details)
		printf("\n%s", command->details);
	if (option_count(command) > 0)
		print_options(command);
	printf("\nExamples:\n%s", command->examples);
}
