#include "tools/sim/panels/socket_server.h"

#include <errno.h>
#include <string.h>
#include <sys/queue.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/socket_bus.h"

struct socket_client {
	struct socket_server *server;
	struct event *readable;
	struct timer reply;
	uint8_t answer;
	LIST_ENTRY(socket_client) link;
};

struct socket_server {
	struct loop *loop;
	socket_server_fn *handle;
	void *context;
	char *path;
	struct event *listening;
	LIST_HEAD(, socket_client) clients;
};

static void close_event(struct event *event)
{
	int fd = event_get_fd(event);

	event_free(event);
	close(fd);
}

static void drop(struct socket_client *client)
{
	LIST_REMOVE(client, link);
	timer_stop(&client->reply);
	close_event(client->readable);
	free(client);
}

static void on_reply(void *context)
{
	struct socket_client *client = context;

	send(event_get_fd(client->readable), &client->answer, 1, MSG_NOSIGNAL);
}

static void on_readable(evutil_socket_t fd, short what UNUSED, void *context)
{
	struct socket_client *client = context;
	struct socket_server *server = client->server;
	uint8_t message[SOCKET_BUS_MAX_MESSAGE];
	ssize_t size = recv(fd, message, sizeof(message), 0);
	usec_t delay = 0;

	if (size > 0) {
		client->answer =
			(uint8_t)server->handle(server->context, message, (size_t)size, &delay);
		timer_start(&client->reply, delay);
	} else if (size == 0 || errno != EAGAIN) {
		drop(client);
	}
}

static void on_listening(evutil_socket_t listener, short what UNUSED, void *context)
{
	struct socket_server *server = context;
	int fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (fd < 0)
		return;

	struct socket_client *client = xcalloc(1, sizeof(*client));

	client->server = server;
	client->readable =
		event_new(loop_base(server->loop), fd, EV_READ | EV_PERSIST, on_readable, client);
	event_add(client->readable, NULL);
	timer_init(&client->reply, loop_timers(server->loop), on_reply, client);
	LIST_INSERT_HEAD(&server->clients, client, link);
}

static bool listen_at(int fd, const char *path)
{
	struct sockaddr_un address;
	struct stat status;

	if (lstat(path, &status) == 0 && S_ISSOCK(status.st_mode))
		unlink(path);
	return socket_bus_address(path, &address) &&
	       bind(fd, (const struct sockaddr *)&address, sizeof(address)) == 0 &&
	       listen(fd, SOMAXCONN) == 0;
}

struct socket_server *socket_server_new(struct loop *loop, const char *path,
					socket_server_fn *handle, void *context,
					struct error *error)
{
	int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (fd < 0 || !listen_at(fd, path)) {
		error_set(error, ERROR_FAILED, "cannot make a socket at %s: %s", path,
			  strerror(errno));
		if (fd >= 0)
			close(fd);
		return NULL;
	}

	struct socket_server *server = xcalloc(1, sizeof(*server));

	server->loop = loop;
	server->handle = handle;
	server->context = context;
	server->path = xstrdup(path);
	server->listening =
		event_new(loop_base(loop), fd, EV_READ | EV_PERSIST, on_listening, server);
	event_add(server->listening, NULL);
	return server;
}

void socket_server_free(struct socket_server *server)
{
	for (struct socket_client *client = LIST_FIRST(&server->clients), *next; client;
	     client = next) {
		next = LIST_NEXT(client, link);
		drop(client);
	}
	unlink(server->path);
	close_event(server->listening);
	free(server->path);
	free(server);
}

void socket_server_hurry(struct socket_server *server)
{
	struct socket_client *client;

	LIST_FOREACH(client, &server->clients, link) {
		if (timer_is_running(&client->reply))
			timer_start(&client->reply, 0);
	}
}
