#include "daemon/transports/pwm.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "util/mem.h"

#define NANOSECONDS 1000000000

static int open_attribute(const char *directory, const char *name)
{
	AUTO_FREE char *path = xasprintf("%s/%s", directory, name);

	return open(path, O_WRONLY | O_CLOEXEC | O_TRUNC);
}

static bool write_attribute(const char *directory, const char *name, int value)
{
	int fd = open_attribute(directory, name);

	if (fd < 0)
		return false;

	bool written = dprintf(fd, "%d\n", value) > 0;
	int cause = errno;

	close(fd);
	errno = cause;
	return written;
}

int pwm_open(const char *chip, int channel, int frequency, int duty)
{
	AUTO_FREE char *directory = xasprintf("%s/pwm%d", chip, channel);
	int period = NANOSECONDS / frequency;

	if (access(directory, F_OK) < 0 && !write_attribute(chip, "export", channel))
		return -1;
	/*
	 * The kernel refuses a period shorter than the duty cycle it has. It refuses these two as
	 * well while it has no period, but then they are so already.
	 */
	write_attribute(directory, "enable", 0);
	write_attribute(directory, "duty_cycle", 0);
	if (!write_attribute(directory, "period", period) ||
	    !write_attribute(directory, "duty_cycle", (int)((long long)period * duty / 100)))
		return -1;
	return open_attribute(directory, "enable");
}

bool pwm_enable(int fd, bool on)
{
	return pwrite(fd, on ? "1\n" : "0\n", 2, 0) == 2;
}
