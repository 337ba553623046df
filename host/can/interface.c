/* libsocketcan prints to standard error when it fails, so it is asked only what should succeed. */
#include "host/can/interface.h"

#include <net/if.h>
#include <net/if_arp.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <libsocketcan.h>
#include <linux/capability.h>
#include <linux/ethtool.h>
#include <linux/sockios.h>

#include "host/can/port.h"

#define RESTART_MS 100
#define REST_AFTER_REFUSAL SECONDS(600)

struct interface {
	int index; /* 0 if there is none */
	bool is_can;
	bool has_controller;
	bool up;
	/* These are known only for a controller that is up. */
	bool bus_off;
	int bitrate;
	uint32_t restart_ms;
};

static bool ask(int fd, const char *name, unsigned long question, struct ifreq *request)
{
	if (strlen(name) >= sizeof(request->ifr_name))
		return false;
	memcpy(request->ifr_name, name, strlen(name) + 1);
	return ioctl(fd, question, request) == 0;
}

static bool has_controller(int fd, const char *name)
{
	struct ethtool_drvinfo info = { .cmd = ETHTOOL_GDRVINFO };
	struct ifreq request = { .ifr_data = (void *)&info };

	return ask(fd, name, SIOCETHTOOL, &request) && strcmp(info.driver, "vcan") != 0 &&
	       strcmp(info.driver, "vxcan") != 0;
}

static struct interface inspect(int fd, const char *name)
{
	struct interface found = { 0 };
	struct ifreq request = { 0 };
	struct can_bittiming timing;
	int state;

	if (!ask(fd, name, SIOCGIFINDEX, &request))
		return found;
	found.index = request.ifr_ifindex;
	found.is_can = ask(fd, name, SIOCGIFHWADDR, &request) &&
		       request.ifr_hwaddr.sa_family == ARPHRD_CAN;
	found.has_controller = found.is_can && has_controller(fd, name);
	found.up = ask(fd, name, SIOCGIFFLAGS, &request) && request.ifr_flags & IFF_UP;
	if (!found.has_controller || !found.up)
		return found;
	found.bus_off = can_get_state(name, &state) == 0 && state == CAN_STATE_BUS_OFF;
	/* An adapter behind slcand can be up with a bit rate that the kernel was never told. */
	if (can_get_bittiming(name, &timing) == 0 && timing.bitrate != UINT32_MAX)
		found.bitrate = (int)timing.bitrate;
	can_get_restart_ms(name, &found.restart_ms);
	return found;
}

static bool may_administer(void)
{
	struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3];

	return syscall(SYS_capget, &header, sets) == 0 &&
	       sets[CAP_TO_INDEX(CAP_NET_ADMIN)].effective & CAP_TO_MASK(CAP_NET_ADMIN);
}

/* A controller's clock seldom divides exactly. */
static bool bitrate_differs(const struct interface *found, int wanted)
{
	return wanted && found->bitrate && abs(found->bitrate - wanted) > wanted / 100;
}

static bool lacks_restart(const struct interface *found)
{
	return found->bitrate && !found->restart_ms;
}

static bool needs_set_up(const struct interface *found, int bitrate)
{
	return !found->up || bitrate_differs(found, bitrate) || lacks_restart(found);
}

/* Returns false if the driver refused any of it. */
static bool set_up(const struct interface *found, const char *name, int bitrate)
{
	if (!found->has_controller)
		return can_do_start(name) == 0;
	if (found->up && can_do_stop(name) < 0)
		return false;

	bool has_bitrate = can_set_bitrate(name, (uint32_t)bitrate) == 0;
	/* Some USB adapters cannot restart by themselves, and are of use all the same. */
	bool restarts = can_set_restart_ms(name, RESTART_MS) == 0;

	return (has_bitrate || found->up) && can_do_start(name) == 0 && has_bitrate && restarts;
}

static bool advise_set_up(const struct can_link_settings *settings, struct can_link_status *status)
{
	int bitrate = settings->bitrate ? settings->bitrate : DEFAULT_BITRATE;

	return link_status_advise(
		status,
		"run 'sudo ip link set %s down; sudo ip link set %s up type can bitrate %d "
		"restart-ms %d'",
		settings->device, settings->device, bitrate, RESTART_MS);
}

bool interface_fail(const struct can_link_settings *settings, enum can_link_fault fault,
		    struct can_link_status *status)
{
	const char *name = settings->device;

	if (fault == LINK_ABSENT) {
		link_status_set(status, fault, "there is no interface %s", name);
		return link_status_advise(status, "plug in the adapter or enable the CAN board's "
						  "overlay; 'ip link' lists the interfaces");
	}
	if (fault == LINK_DOWN) {
		link_status_set(status, fault, "%s is down", name);
		return advise_set_up(settings, status);
	}
	link_status_set(status, fault, "%s is bus-off after too many errors", name);
	return link_status_advise(status, WIRING_ADVICE "; without restart-ms, then take the "
							"link down and up");
}

static bool describe(const struct interface *found, const struct can_link_settings *settings,
		     struct can_link_status *status)
{
	const char *name = settings->device;
	double kbits = found->bitrate / 1000.0;

	status->bitrate = found->bitrate;
	if (!found->index)
		return interface_fail(settings, LINK_ABSENT, status);
	if (!found->is_can)
		return link_status_set(status, LINK_WRONG_DEVICE, "%s is not a CAN interface",
				       name);
	if (!found->up || found->bus_off)
		return interface_fail(settings, found->up ? LINK_BUS_OFF : LINK_DOWN, status);

	if (bitrate_differs(found, settings->bitrate))
		link_status_set(status, LINK_WRONG_BITRATE, "%s runs at %g kbit/s, not %g", name,
				kbits, settings->bitrate / 1000.0);
	else if (lacks_restart(found))
		link_status_set(status, LINK_NO_RESTART,
				"%s is up at %g kbit/s, but would stay off after a bus fault", name,
				kbits);
	else if (found->bitrate)
		link_status_set(status, LINK_FINE, "%s is up at %g kbit/s", name, kbits);
	else
		link_status_set(status, LINK_FINE, "%s is up", name);
	if (status->fault != LINK_FINE)
		advise_set_up(settings, status);
	return true;
}

int interface_prepare(int fd, const struct can_link_settings *settings,
		      struct interface_memory *memory, struct can_link_status *status)
{
	struct interface found = inspect(fd, settings->device);
	bool ours = found.is_can && settings->bitrate && !settings->hands_off && may_administer();
	bool resting = memory->index == found.index && monotonic_now() < memory->rest_until;

	if (ours && needs_set_up(&found, settings->bitrate) && (!resting || found.bus_off)) {
		if (!set_up(&found, settings->device, settings->bitrate))
			*memory = (struct interface_memory){ found.index,
							     monotonic_now() + REST_AFTER_REFUSAL };
		found = inspect(fd, settings->device);
	}
	return describe(&found, settings, status) ? found.index : 0;
}
