/* The commands, by the file that holds them. */
#pragma once

#include "tools/ctl/command.h"

/* main.c: all of them, in the order of the help, and then NULL. */
extern const struct command *const commands[];
/* NULL if there is none. */
const struct command *find_command(const char *name);
/* The option that `word` names in any command, or NULL. Namesakes all take an argument, or none. */
const struct command_option *find_any_option(const char *word);

/* complete.c: prints what could follow `words` on a command line, for the shell. */
enum exit_status complete(struct invocation *call, char **words);

/* inspect.c */
extern const struct command list_command;
extern const struct command status_command;
extern const struct command get_command;

/* change.c */
extern const struct command set_command;
extern const struct command page_command;
extern const struct command backlight_command;
extern const struct command background_command;
extern const struct command beep_command;
extern const struct command notify_command;
extern const struct command dismiss_command;
extern const struct command replay_command;
extern const struct command sync_command;

/* Each in a file of its name. */
extern const struct command alarms_command;
extern const struct command layout_command;
extern const struct command monitor_command;
extern const struct command gallery_command;
extern const struct command styles_command;
extern const struct command import_command;
extern const struct command scan_command;
extern const struct command doctor_command;
