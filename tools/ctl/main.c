#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>

#include "tools/ctl/commands.h"
#include "tools/ctl/output.h"
#include "util/log.h"

const struct command *const commands[] = {
	/* These talk to the daemon. */
	&list_command,
	&status_command,
	&get_command,
	&set_command,
	&page_command,
	&backlight_command,
	&background_command,
	&beep_command,
	&notify_command,
	&dismiss_command,
	&alarms_command,
	&layout_command,
	&replay_command,
	&sync_command,
	&monitor_command,
	&gallery_command,
	/* These need none. */
	&styles_command,
	&import_command,
	&scan_command,
	&doctor_command,
	NULL,
};

static const char overview[] =
	"\n"
	"Options:\n"
	"  --user      Talk to a daemon on the session bus, not the system bus\n"
	"  --json      Print JSON\n"
	"  -h, --help  Print this help, or after a command, that command's\n"
	"  --version   Print the version\n"
	"\n"
	"Examples:\n"
	"  smartdisplayctl list\n"
	"  smartdisplayctl set hall power 1200\n"
	"  smartdisplayctl get hall title\n"
	"  smartdisplayctl --json monitor\n"
	"\n"
	"Exit status: 0 done, 1 failed, 2 bad usage, 3 no daemon, 4 no such display, item,\n"
	"page or alarm, 5 input refused, 6 not permitted, 7 display offline.\n";

static void print_help(void)
{
	AUTO_TABLE table = { 0 };

	printf("Usage: smartdisplayctl [OPTION]... COMMAND [ARGUMENT]...\n\nCommands:\n");
	for (const struct command *const *command = commands; *command; command++)
		table_row(&table, "", (*command)->name, (*command)->summary);
	table_print(&table);
	fputs(overview, stdout);
}

const struct command *find_command(const char *name)
{
	const struct command *const *command = commands;

	while (*command && strcmp((*command)->name, name) != 0)
		command++;
	return *command;
}

static enum exit_status run_command(struct invocation *call, char **words)
{
	const char *name = call->command->name;
	struct error error;

	if (!invocation_parse(call, words, &error))
		return complain(STATUS_USAGE, "%s: %s; see smartdisplayctl %s --help", name,
				error.text, name);
	if (!call->help)
		return call->command->run(call);
	command_print_help(call->command);
	return STATUS_OK;
}

const struct command_option *find_any_option(const char *word)
{
	const struct command_option *option = NULL;

	for (const struct command *const *command = commands; *command && !option; command++)
		option = command_find_option(*command, word);
	return option;
}

/* A command's own options may stand before its name, so skip those and their arguments. */
static char **find_name(struct invocation *call, char **words)
{
	for (; *words; words++) {
		const struct command_option *option = find_any_option(*words);

		if (strcmp(*words, "--") == 0)
			return words + 1;
		if (option && option->argument && !strchr(*words, '=') && words[1])
			words++;
		else if (!option && !invocation_take_common(call, *words))
			break;
	}
	return words;
}

/* Takes out the word at `name`, and returns the rest. */
static char **without(char **words, char **name)
{
	memmove((void *)(words + 1), (void *)words, (size_t)(name - words) * sizeof(*words));
	return words + 1;
}

static enum exit_status run(struct invocation *call, char **words)
{
	char **name = find_name(call, words);

	while (*name && strcmp(*name, "help") == 0) {
		call->help = true;
		words = without(words, name);
		name = find_name(call, words);
	}
	if (!*name && call->help) {
		print_help();
		return STATUS_OK;
	}
	if (!*name)
		return complain(STATUS_USAGE, "no command given; see smartdisplayctl --help");
	if (strcmp(*name, "--version") == 0) {
		puts("smartdisplayctl " PACKAGE_VERSION);
		return STATUS_OK;
	}
	if (strcmp(*name, "--complete") == 0)
		return complete(call, name + 1);
	call->command = find_command(*name);
	if (!call->command)
		return complain(STATUS_USAGE, "unknown %s \"%s\"; see smartdisplayctl --help",
				**name == '-' ? "option" : "command", *name);
	return run_command(call, without(words, name));
}

static void log_to_stderr(enum log_level level, const char *origin UNUSED, const char *line)
{
	complain(STATUS_OK, "%s%s", level == LOG_LEVEL_WARNING ? "warning: " : "", line);
}

int main(int argc, char **argv)
{
	mem_init();
	log_set_sink(log_to_stderr, LOG_LEVEL_WARNING);
	/* Tables measure UTF-8 whatever the user's locale; numbers keep their decimal point. */
	setlocale(LC_CTYPE, "C.UTF-8");

	AUTO_FREE const char **args = (const char **)xcalloc(argc, sizeof(*args));
	struct invocation call = { .args = args };
	enum exit_status status = run(&call, argv + 1);

	if (fflush(stdout) != 0 || ferror(stdout))
		return complain(STATUS_FAILED, "cannot write the output: %s", strerror(errno));
	return status;
}
