#include "tools/ctl/keyboard.h"

#include <poll.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "util/mem.h"

#define ESCAPE '\033'
#define END_OF_FILE '\004'
/* The rest of an arrow key's sequence follows its escape within this time. */
#define SEQUENCE_MS 100

static void hold_signals(struct keyboard *keyboard)
{
	static const int fatal[] = { SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM };
	sigset_t held;

	sigemptyset(&held);
	for (size_t i = 0; i < ARRAY_SIZE(fatal); i++) {
		struct sigaction action;

		/* Blocking a signal would undo nohup's ignoring it. */
		if (sigaction(fatal[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
			sigaddset(&held, fatal[i]);
	}
	keyboard->signals = signalfd(-1, &held, SFD_CLOEXEC);
	sigprocmask(SIG_BLOCK, keyboard->signals >= 0 ? &held : NULL, &keyboard->mask);
}

static bool is_in_background(void)
{
	pid_t foreground = tcgetpgrp(STDIN_FILENO);

	return foreground > 0 && foreground != getpgrp();
}

void keyboard_open(struct keyboard *keyboard)
{
	hold_signals(keyboard);
	keyboard->fd = -1;
	if (is_in_background() || tcgetattr(STDIN_FILENO, &keyboard->settings) < 0)
		return;

	struct termios raw = keyboard->settings;

	raw.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
	raw.c_cc[VMIN] = 1;
	raw.c_cc[VTIME] = 0;
	/* Ctrl-Z would hand the shell a terminal with no echo. */
	raw.c_cc[VSUSP] = _POSIX_VDISABLE;
	if (tcsetattr(STDIN_FILENO, TCSANOW, &raw) == 0)
		keyboard->fd = STDIN_FILENO;
}

void keyboard_close(struct keyboard *keyboard)
{
	/* Keys that were typed ahead are not meant for the shell. */
	if (keyboard->fd >= 0)
		tcsetattr(keyboard->fd, TCSAFLUSH, &keyboard->settings);
	if (keyboard->signals >= 0)
		close(keyboard->signals);
	sigprocmask(SIG_SETMASK, &keyboard->mask, NULL);
}

static char read_byte(int fd)
{
	char byte;

	return read(fd, &byte, 1) == 1 ? byte : END_OF_FILE;
}

/* 0 if nothing follows. */
static char read_following_byte(int fd)
{
	struct pollfd input = { .fd = fd, .events = POLLIN };

	return poll(&input, 1, SEQUENCE_MS) > 0 ? read_byte(fd) : '\0';
}

static bool is_among(char byte, const char *bytes)
{
	return byte && strchr(bytes, byte);
}

/* The arrows end in A to D: up, down, right and left. */
static enum key read_sequence(int fd)
{
	char byte = read_following_byte(fd);

	if (!byte)
		return KEY_QUIT;
	if (!is_among(byte, "[O"))
		return KEY_OTHER;
	do
		byte = read_following_byte(fd);
	while (is_among(byte, "0123456789;"));
	if (is_among(byte, "BC"))
		return KEY_NEXT;
	return is_among(byte, "AD") ? KEY_BACK : KEY_OTHER;
}

enum key keyboard_read(const struct keyboard *keyboard)
{
	char byte = read_byte(keyboard->fd);

	if (byte == ESCAPE)
		return read_sequence(keyboard->fd);
	if (is_among(byte, "\n\r nN"))
		return KEY_NEXT;
	if (is_among(byte, "\b\177bBpP"))
		return KEY_BACK;
	return is_among(byte, "qQ") || byte == END_OF_FILE ? KEY_QUIT : KEY_OTHER;
}
