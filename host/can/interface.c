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

#include "host/can/controller.h"
#include "host/can/port.h"
#include "util/buffer.h"
#include "util/words.h"

#define RESTART_MS 100
#define REST_AFTER_REFUSAL SECONDS(600)
/* A line discipline has no device to name its driver, so the kernel gives the kind of link. */
#define SLCAN_DRIVER "can"

struct interface {
	int index; /* 0 if there is none */
	bool is_can;
	bool has_controller;
	bool up;
	bool can_restart;   /* as far as we know, its driver takes restart-ms */
	bool needs_bitrate; /* it cannot come up until the kernel is told one */
	struct controller controller;
};

static bool ask(int fd, const char *name, unsigned long question, struct ifreq *request)
{
	if (strlen(name) >= sizeof(request->ifr_name))
		return false;
	memcpy(request->ifr_name, name, strlen(name) + 1);
	return ioctl(fd, question, request) == 0;
}

static void inspect_driver(int fd, const char *name, struct interface *found)
{
	static const char *const virtual[] = { "vcan", "vxcan", NULL };
	/* The kernel refuses restart-ms for these, which can be found out only by setting it. */
	static const char *const without_restart[] = { "gs_usb", SLCAN_DRIVER, NULL };
	struct ethtool_drvinfo info = { .cmd = ETHTOOL_GDRVINFO };
	struct ifreq request = { .ifr_data = (void *)&info };

	if (!ask(fd, name, SIOCETHTOOL, &request) || word_is_listed(info.driver, virtual))
		return;
	found->has_controller = true;
	found->controller = controller_read(found->index);
	found->can_restart = !word_is_listed(info.driver, without_restart);
	/* slcand may have set its adapter's bit rate without telling the kernel. */
	found->needs_bitrate = !found->controller.bitrate && strcmp(info.driver, SLCAN_DRIVER) != 0;
}

static struct interface inspect(int fd, const char *name)
{
	struct interface found = { 0 };
	struct ifreq request = { 0 };

	if (!ask(fd, name, SIOCGIFINDEX, &request))
		return found;
	found.index = request.ifr_ifindex;
	found.is_can = ask(fd, name, SIOCGIFHWADDR, &request) &&
		       request.ifr_hwaddr.sa_family == ARPHRD_CAN;
	found.up = ask(fd, name, SIOCGIFFLAGS, &request) && request.ifr_flags & IFF_UP;
	if (found.is_can)
		inspect_driver(fd, name, &found);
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
	int bitrate = found->controller.bitrate;

	return wanted && bitrate && abs(bitrate - wanted) > wanted / 100;
}

static bool lacks_restart(const struct interface *found)
{
	return found->can_restart && !found->controller.restart_ms;
}

static bool is_stuck_off_bus(const struct interface *found)
{
	return found->up && found->controller.bus_off && !found->controller.restart_ms;
}

/* With no bit rate in the settings, whoever has set the interface up knows best. */
static bool needs_set_up(const struct interface *found, int wanted)
{
	return !found->up || is_stuck_off_bus(found) || bitrate_differs(found, wanted) ||
	       (wanted && lacks_restart(found));
}

/* Returns 0 if the interface is to stay as it is. */
static int bitrate_to_set(const struct interface *found, int wanted)
{
	if (!found->has_controller)
		return 0;
	return wanted || !found->needs_bitrate ? wanted : DEFAULT_BITRATE;
}

/* Returns false if the interface is not up at the right bit rate. */
static bool set_up(const struct interface *found, const struct can_link_settings *settings,
		   struct interface_memory *memory)
{
	const char *name = settings->device;
	int bitrate = bitrate_to_set(found, settings->bitrate);

	if (found->up && can_do_stop(name) < 0)
		return false;

	bool has_bitrate = !bitrate || can_set_bitrate(name, (uint32_t)bitrate) == 0;

	if (bitrate && lacks_restart(found) && can_set_restart_ms(name, RESTART_MS) < 0)
		memory->refuses_restart = has_bitrate;
	return (has_bitrate || found->up) && can_do_start(name) == 0 && has_bitrate;
}

/* restart-ms has a command of its own, so that a driver that refuses it still comes up. */
static bool advise_set_up(const struct interface *found, const struct can_link_settings *settings,
			  struct can_link_status *status)
{
	const char *name = settings->device;
	int bitrate = bitrate_to_set(found, settings->bitrate);
	AUTO_BUFFER commands = { 0 };

	if (found->up)
		buffer_printf(&commands, "sudo ip link set %s down; ", name);
	if (lacks_restart(found))
		buffer_printf(&commands, "sudo ip link set %s type can restart-ms %d; ", name,
			      RESTART_MS);
	buffer_printf(&commands, "sudo ip link set %s up", name);
	if (bitrate)
		buffer_printf(&commands, " type can bitrate %d", bitrate);
	return link_status_advise(status, "run '%s'", buffer_text(&commands));
}

static bool describe_fault(const struct interface *found, const struct can_link_settings *settings,
			   enum can_link_fault fault, struct can_link_status *status)
{
	const char *name = settings->device;

	if (fault == LINK_ABSENT) {
		link_status_set(status, fault, "there is no interface %s", name);
		return link_status_advise(status, "plug in the adapter or enable the CAN board's "
						  "overlay; 'ip link' lists the interfaces");
	}
	if (fault == LINK_DOWN) {
		link_status_set(status, fault, "%s is down", name);
		return advise_set_up(found, settings, status);
	}
	link_status_set(status, fault, "%s is bus-off after too many errors", name);
	return link_status_advise(
		status, WIRING_ADVICE "%s",
		found->controller.restart_ms ? "" : "; then take the link down and up");
}

bool interface_fail(int fd, const struct can_link_settings *settings, enum can_link_fault fault,
		    struct can_link_status *status)
{
	struct interface found = inspect(fd, settings->device);

	return describe_fault(&found, settings, fault, status);
}

static bool describe(const struct interface *found, const struct can_link_settings *settings,
		     struct can_link_status *status)
{
	const char *name = settings->device;
	double kbits = found->controller.bitrate / 1000.0;

	status->bitrate = found->up ? found->controller.bitrate : 0;
	if (!found->index)
		return describe_fault(found, settings, LINK_ABSENT, status);
	if (!found->is_can)
		return link_status_set(status, LINK_WRONG_DEVICE, "%s is not a CAN interface",
				       name);
	if (!found->up || found->controller.bus_off)
		return describe_fault(found, settings, found->up ? LINK_BUS_OFF : LINK_DOWN,
				      status);

	if (bitrate_differs(found, settings->bitrate))
		link_status_set(status, LINK_WRONG_BITRATE, "%s runs at %g kbit/s, not %g", name,
				kbits, settings->bitrate / 1000.0);
	else if (!status->bitrate)
		link_status_set(status, LINK_FINE, "%s is up", name);
	else if (lacks_restart(found))
		link_status_set(status, LINK_NO_RESTART,
				"%s is up at %g kbit/s, but would stay off after a bus fault", name,
				kbits);
	else
		link_status_set(status, LINK_FINE, "%s is up at %g kbit/s", name, kbits);
	if (status->fault != LINK_FINE)
		advise_set_up(found, settings, status);
	return true;
}

static struct interface inspect_and_recall(int fd, const char *name,
					   struct interface_memory *memory)
{
	struct interface found = inspect(fd, name);

	if (memory->index != found.index)
		*memory = (struct interface_memory){ .index = found.index };
	if (memory->refuses_restart)
		found.can_restart = false;
	return found;
}

int interface_prepare(int fd, const struct can_link_settings *settings,
		      struct interface_memory *memory, struct can_link_status *status)
{
	struct interface found = inspect_and_recall(fd, settings->device, memory);
	bool ours = found.is_can && !settings->hands_off && may_administer();
	bool resting = monotonic_now() < memory->rest_until && !is_stuck_off_bus(&found);

	if (ours && !resting && needs_set_up(&found, settings->bitrate)) {
		if (!set_up(&found, settings, memory))
			memory->rest_until = monotonic_now() + REST_AFTER_REFUSAL;
		found = inspect_and_recall(fd, settings->device, memory);
	}
	return describe(&found, settings, status) ? found.index : 0;
}
