#include "tools/sim/console.h"

#include <errno.h>
#include <event2/buffer.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/sim/command.h"
#include "tools/sim/words.h"
#include "util/log.h"

#define MAX_LINE_BYTES 4096

struct console {
	struct sim *sim;
	struct evbuffer *lines;
	struct event *readable; /* NULL for a file, which cannot be waited on */
	struct timer resume;
	bool ended;
};

static bool show_state(struct sim *sim, const char *name, json_t **result, struct error *error)
{
	struct sim_panel *panel = name ? sim_find_panel(sim, name) : NULL;

	if (name && !panel)
		return error_set(error, ERROR_INVALID_VALUE, "there is no display \"%s\"", name);
	*result = panel ? sim_panel_to_json(panel) : sim_panels_to_json(sim);
	for (size_t i = 0; i < sim->panel_count && !output_is_json(sim->output); i++) {
		if (!panel || panel == sim->panels[i])
			output_print_screen(sim->output, sim->panels[i]->name);
	}
	return true;
}

static bool show_frames(struct sim *sim, const char *word, struct error *error)
{
	bool print = false;

	if (!word_to_switch(word, "frames", &print, error))
		return false;
	output_print_traffic(sim->output, print);
	return true;
}

static bool pause_for(struct console *console, const char *word, struct error *error)
{
	int pause_ms = 0;

	if (!word_to_int(word, "the time", 0, MAX_MSEC, &pause_ms, error))
		return false;
	timer_start(&console->resume, MSEC(pause_ms));
	return true;
}

static bool run(struct console *console, char **words, json_t **result, struct error *error)
{
	struct sim *sim = console->sim;

	if (strcmp(words[0], "state") == 0)
		return show_state(sim, words[1], result, error);
	if (strcmp(words[0], "frames") == 0)
		return show_frames(sim, words[1], error);
	if (strcmp(words[0], "wait") == 0)
		return pause_for(console, words[1], error);
	if (strcmp(words[0], "help") == 0)
		output_text(sim->output, "%s", command_help);
	else if (strcmp(words[0], "quit") == 0)
		loop_quit(sim->loop);
	else
		return command_run(sim, words, error);
	return true;
}

static void run_line(struct console *console, char *line)
{
	struct output *output = console->sim->output;
	char *words[MAX_WORDS];
	json_t *result = NULL;
	struct error error;
	bool ok = words_split(line, " \t", words, &error);

	if (!words[0] || words[0][0] == '#')
		return;
	ok = ok && run(console, words, &result, &error);
	if (!ok && !output_is_json(output))
		log_error("%s", error.text);
	output_event(output, "reply",
		     json_pack("{sb so* ss*}", "ok", ok, "result", result, "error",
			       ok ? NULL : error.text));
}

static void read_more(struct console *console)
{
	int size = evbuffer_read(console->lines, STDIN_FILENO, MAX_LINE_BYTES);

	if (size > 0 || (size < 0 && errno == EAGAIN))
		return;
	console->ended = true;
	evbuffer_add(console->lines, "\n", 1);
}

/* One line a turn, so that the frames of one command leave before the next is run. */
static void on_resume(void *context)
{
	struct console *console = context;
	AUTO_FREE char *line = evbuffer_readln(console->lines, NULL, EVBUFFER_EOL_CRLF);

	if (line) {
		timer_start(&console->resume, 0);
		run_line(console, line);
		return;
	}
	if (evbuffer_get_length(console->lines) > MAX_LINE_BYTES) {
		log_error("a command is over %d bytes long", MAX_LINE_BYTES);
		evbuffer_drain(console->lines, evbuffer_get_length(console->lines));
	}
	if (console->ended)
		return;
	if (console->readable) {
		event_add(console->readable, NULL);
	} else {
		read_more(console);
		timer_start(&console->resume, 0);
	}
}

static void on_readable(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
	struct console *console = context;

	read_more(console);
	timer_soon(&console->resume);
}

struct console *console_new(struct sim *sim, const char *first_lines)
{
	struct console *console = xcalloc(1, sizeof(*console));
	struct stat input = { 0 };

	console->sim = sim;
	console->lines = evbuffer_new();
	evbuffer_add(console->lines, first_lines, strlen(first_lines));
	fstat(STDIN_FILENO, &input);
	if (S_ISFIFO(input.st_mode) || S_ISSOCK(input.st_mode) || isatty(STDIN_FILENO))
		console->readable = event_new(loop_base(sim->loop), STDIN_FILENO, EV_READ,
					      on_readable, console);
	else
		console->ended = !S_ISREG(input.st_mode);
	timer_init(&console->resume, loop_timers(sim->loop), on_resume, console);
	timer_soon(&console->resume);
	return console;
}

void console_free(struct console *console)
{
	timer_stop(&console->resume);
	if (console->readable)
		event_free(console->readable);
	evbuffer_free(console->lines);
	free(console);
}
