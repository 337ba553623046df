#include "daemon/transports/header.h"

#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "drivers/oled/wiring.h"
#include "util/mem.h"

/* A Raspberry Pi 5's PWM controllers, by their addresses. */
#define HEADER_PWM "1f00098000.pwm"
#define FAN_PWM "1f0009c000.pwm"
#define SOC_PWM "107d517a80.pwm"

typedef bool chip_test_fn(const char *path, const char *pattern);

static bool matches(const char *text, const char *pattern)
{
	return fnmatch(pattern, text, 0) == 0;
}

static bool has_label(const char *gpiochip, const char *pattern)
{
	struct gpiochip_info info = { 0 };
	int fd = open(gpiochip, O_RDONLY | O_CLOEXEC | O_NOCTTY);

	if (fd < 0)
		return false;

	bool known = ioctl(fd, GPIO_GET_CHIPINFO_IOCTL, &info) == 0;

	close(fd);
	return known && matches(info.label, pattern);
}

static bool has_device(const char *pwmchip, const char *pattern)
{
	AUTO_FREE char *link = xasprintf("%s/device", pwmchip);
	char target[PATH_MAX] = "";

	return readlink(link, target, sizeof(target) - 1) > 0 && matches(target, pattern);
}

/* Returns the path of an entry that is called like `name` and passes the test, or NULL. */
static char *find_chip(const char *directory, const char *name, chip_test_fn *test,
		       const char *pattern)
{
	DIR *entries = opendir(directory);
	const struct dirent *entry;
	char *found = NULL;

	if (!entries)
		return NULL;
	while (!found && (entry = readdir(entries))) {
		AUTO_FREE char *path = xasprintf("%s/%s", directory, entry->d_name);

		if (matches(entry->d_name, name) && test(path, pattern))
			found = xstrdup(path);
	}
	closedir(entries);
	return found;
}

char *header_find_gpiochip(void)
{
	char *path = find_chip("/dev", "gpiochip*", has_label, "pinctrl-rp1");

	if (!path)
		path = find_chip("/dev", "gpiochip*", has_label, "pinctrl-bcm*");
	return path ? path : xstrdup(FIRST_GPIOCHIP);
}

char *header_find_pwmchip(void)
{
	char *path = find_chip("/sys/class/pwm", "pwmchip*", has_device, "*/" HEADER_PWM);

	if (path)
		return path;
	/* The header's is not enabled. These reach none of its pins, so name what is missing. */
	if (has_device(FIRST_PWMCHIP, "*/" FAN_PWM) || has_device(FIRST_PWMCHIP, "*/" SOC_PWM))
		return xstrdup("/sys/bus/platform/devices/" HEADER_PWM);
	return xstrdup(FIRST_PWMCHIP);
}
