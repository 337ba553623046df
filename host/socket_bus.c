#include "host/socket_bus.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

bool socket_bus_address(const char *path, struct sockaddr_un *address)
{
	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	if (strlen(path) >= sizeof(address->sun_path)) {
		errno = ENAMETOOLONG;
		return false;
	}
	memcpy(address->sun_path, path, strlen(path));
	return true;
}

int socket_bus_connect(const char *path)
{
	const struct timeval patience = { .tv_sec = 10 };
	struct sockaddr_un address;
	int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return -1;
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience));
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof(patience));
	if (socket_bus_address(path, &address) &&
	    connect(fd, (const struct sockaddr *)&address, sizeof(address)) == 0)
		return fd;

	int cause = errno;

	close(fd);
	errno = cause;
	return -1;
}

bool socket_bus_send(int fd, const void *head, size_t head_size, const void *body, size_t size)
{
	struct iovec parts[] = { { (void *)head, head_size }, { (void *)body, size } };
	const struct msghdr message = { .msg_iov = parts, .msg_iovlen = 2 };
	uint8_t answer = ECONNRESET;

	if (sendmsg(fd, &message, MSG_NOSIGNAL) < 0 || recv(fd, &answer, 1, 0) < 0)
		return false;
	errno = answer;
	return answer == 0;
}
