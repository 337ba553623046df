#include "tools/sim/web/guard.h"

#include <event2/bufferevent.h>
#include <limits.h>
#include <netdb.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "util/mem.h"

static bool is_loopback(const char *name)
{
	return strcasecmp(name, "localhost") == 0 || strcmp(name, "127.0.0.1") == 0 ||
	       strcmp(name, "::1") == 0;
}

/* The port is not compared, so that the page can be reached through a tunnel. */
static char *without_port(const char *host)
{
	bool bracketed = host[0] == '[';
	const char *name = host + bracketed;

	return xasprintf("%.*s", (int)strcspn(name, bracketed ? "]" : ":"), name);
}

static bool is_address_called(struct evhttp_request *request, const char *name)
{
	struct evhttp_connection *connection = evhttp_request_get_connection(request);
	int fd = bufferevent_getfd(evhttp_connection_get_bufferevent(connection));
	struct sockaddr_storage address;
	socklen_t size = sizeof(address);
	char text[NI_MAXHOST];

	return getsockname(fd, (struct sockaddr *)&address, &size) == 0 &&
	       getnameinfo((struct sockaddr *)&address, size, text, sizeof(text), NULL, 0,
			   NI_NUMERICHOST) == 0 &&
	       strcasecmp(text, name) == 0;
}

static bool is_machine_called(const char *name)
{
	char machine[HOST_NAME_MAX + 1] = "";

	gethostname(machine, sizeof(machine) - 1);

	AUTO_FREE char *by_mdns = xasprintf("%s.local", machine);

	return strcasecmp(name, machine) == 0 || strcasecmp(name, by_mdns) == 0;
}

static bool is_own_host(struct evhttp_request *request, const char *host, const char *own_name)
{
	AUTO_FREE char *name = without_port(host);

	return is_loopback(name) || strcasecmp(name, own_name) == 0 ||
	       is_address_called(request, name) ||
	       (!is_loopback(own_name) && is_machine_called(name));
}

static bool header_is(struct evkeyvalq *headers, const char *name, const char *value)
{
	const char *given = evhttp_find_header(headers, name);

	return given && strcasecmp(given, value) == 0;
}

static bool is_own_origin(struct evhttp_request *request, const char *host)
{
	struct evkeyvalq *headers = evhttp_request_get_input_headers(request);
	AUTO_FREE char *origin = xasprintf("http://%s", host);

	if (evhttp_find_header(headers, "Origin"))
		return header_is(headers, "Origin", origin);
	/* A script or picture is fetched with no Origin. A link to the page is welcome. */
	return header_is(headers, "Sec-Fetch-Dest", "document") ||
	       !(header_is(headers, "Sec-Fetch-Site", "cross-site") ||
		 header_is(headers, "Sec-Fetch-Site", "same-site"));
}

const char *guard_refusal(struct evhttp_request *request, const char *own_name)
{
	const char *host = evhttp_find_header(evhttp_request_get_input_headers(request), "Host");

	if (!host || !is_own_host(request, host, own_name))
		return "the simulator does not go by that host name: use its address";
	if (!is_own_origin(request, host))
		return "the simulator takes no requests from other sites";
	return NULL;
}
