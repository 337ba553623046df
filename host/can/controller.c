/* By rtnetlink, because libsocketcan complains on standard error of a setting that is absent. */
#include "host/can/controller.h"

#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/can/netlink.h>
#include <linux/rtnetlink.h>

#define REPLY_SIZE 8192

/* A run of attributes, or the payload of one. It is empty if the attribute is absent. */
struct payload {
	const char *data;
	size_t size;
};

static struct payload find_attribute(struct payload within, unsigned short type)
{
	struct rtattr header;

	for (size_t at = 0; at + sizeof(header) <= within.size; at += RTA_ALIGN(header.rta_len)) {
		memcpy(&header, within.data + at, sizeof(header));
		if (header.rta_len < sizeof(header) || header.rta_len > within.size - at)
			break;
		if ((header.rta_type & NLA_TYPE_MASK) == type)
			return (struct payload){ within.data + at + sizeof(header),
						 header.rta_len - sizeof(header) };
	}
	return (struct payload){ 0 };
}

/* The number that the attribute begins with, or 0. */
static uint32_t find_number(struct payload within, unsigned short type)
{
	struct payload found = find_attribute(within, type);
	uint32_t number = 0;

	if (found.size >= sizeof(number))
		memcpy(&number, found.data, sizeof(number));
	return number;
}

/* Returns the link's attributes, which are in `reply`. */
static struct payload get_link(int index, char reply[REPLY_SIZE])
{
	const struct {
		struct nlmsghdr header;
		struct ifinfomsg link;
	} request = {
		.header = { sizeof(request), RTM_GETLINK, NLM_F_REQUEST, 0, 0 },
		.link.ifi_index = index,
	};
	struct nlmsghdr header;
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);

	if (fd < 0)
		return (struct payload){ 0 };

	ssize_t size =
		send(fd, &request, sizeof(request), 0) < 0 ? -1 : recv(fd, reply, REPLY_SIZE, 0);

	close(fd);
	if (size < (ssize_t)sizeof(request))
		return (struct payload){ 0 };
	memcpy(&header, reply, sizeof(header));
	if (header.nlmsg_type != RTM_NEWLINK)
		return (struct payload){ 0 };
	return (struct payload){ reply + sizeof(request), (size_t)size - sizeof(request) };
}

struct controller controller_read(int interface_index)
{
	char reply[REPLY_SIZE];
	struct payload info = find_attribute(get_link(interface_index, reply), IFLA_LINKINFO);
	struct payload can = find_attribute(info, IFLA_INFO_DATA);
	uint32_t bitrate = find_number(can, IFLA_CAN_BITTIMING);

	return (struct controller){
		.bus_off = find_number(can, IFLA_CAN_STATE) == CAN_STATE_BUS_OFF,
		/* That is the kernel's word for "unknown", as of an adapter that slcand has set up.
		 */
		.bitrate = bitrate == UINT32_MAX ? 0 : (int)bitrate,
		.restart_ms = find_number(can, IFLA_CAN_RESTART_MS),
	};
}
