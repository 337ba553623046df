#include "tools/sim/web/server.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/http.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>

#include "tools/sim/command.h"
#include "tools/sim/web/assets.h"
#include "tools/sim/web/guard.h"
#include "tools/sim/words.h"

#define MAX_COMMAND_BYTES 4096
#define MAX_HEADER_BYTES 65536 /* cookies that others set for localhost come along */
#define IDLE_SECONDS 30
#define HTTP_REFUSED 403

struct web {
	struct sim *sim;
	struct evhttp *http;
	char *address;
	char *url;
	usec_t started;
};

static void reply(struct evhttp_request *request, int status, const char *type, const void *body,
		  size_t size)
{
	struct evkeyvalq *headers = evhttp_request_get_output_headers(request);

	evhttp_add_header(headers, "Content-Type", type);
	evhttp_add_header(headers, "Cache-Control", "no-store");
	evhttp_add_header(headers, "X-Content-Type-Options", "nosniff");
	evhttp_add_header(headers, "Content-Security-Policy",
			  "default-src 'self'; base-uri 'none'; frame-ancestors 'none'");
	if (evhttp_request_get_command(request) != EVHTTP_REQ_HEAD)
		evbuffer_add(evhttp_request_get_output_buffer(request), body, size);
	evhttp_send_reply(request, status, NULL, NULL);
}

/* Takes `body` over. */
static void reply_json(struct evhttp_request *request, int status, json_t *body)
{
	AUTO_FREE char *text = json_dumps(body, JSON_COMPACT | JSON_REAL_PRECISION(15));

	reply(request, status, "application/json", text, strlen(text));
	json_decref(body);
}

static void refuse(struct evhttp_request *request, int status, const char *why)
{
	reply_json(request, status, json_pack("{sb ss}", "ok", false, "error", why));
}

static const char *media_type(const char *name)
{
	const char *ending = strrchr(name, '.');

	if (strcmp(ending, ".html") == 0)
		return "text/html; charset=utf-8";
	if (strcmp(ending, ".css") == 0)
		return "text/css; charset=utf-8";
	return strcmp(ending, ".svg") == 0 ? "image/svg+xml" : "text/javascript; charset=utf-8";
}

static void serve_file(struct evhttp_request *request, const char *name)
{
	const struct asset *asset = assets;

	while (asset->name && strcmp(asset->name, name) != 0)
		asset++;
	if (asset->name)
		reply(request, HTTP_OK, media_type(name), asset->bytes, asset->size);
	else
		refuse(request, HTTP_NOTFOUND, "there is no such file");
}

/* The query "after=N" asks for the traffic since that serial number too. */
static void serve_state(struct web *web, struct evhttp_request *request, const char *query)
{
	static const char after[] = "after=";
	struct sim *sim = web->sim;
	json_t *state = json_pack("{so ss? sI sf}", "displays", sim_panels_to_json(sim), "problem",
				  sim->problem, "run", (json_int_t)web->started, "time",
				  (double)monotonic_now() / (double)SECONDS(1));

	if (query && strncmp(query, after, strlen(after)) == 0)
		json_object_set_new(state, "traffic",
				    output_recent_traffic(
					    sim->output, strtoll(query + strlen(after), NULL, 10)));
	reply_json(request, HTTP_OK, state);
}

static bool run_command(struct sim *sim, char *line, struct error *error)
{
	char *words[MAX_WORDS];

	if (!words_split(line, " \t\r\n", words, error))
		return false;
	if (!words[0])
		return error_set(error, ERROR_INVALID_VALUE, "give a command, such as: tap hall 3");
	return command_run(sim, words, error);
}

static void serve_command(struct web *web, struct evhttp_request *request)
{
	char line[MAX_COMMAND_BYTES + 1] = "";
	struct error error;

	evbuffer_remove(evhttp_request_get_input_buffer(request), line, MAX_COMMAND_BYTES);
	if (run_command(web->sim, line, &error))
		reply_json(request, HTTP_OK, json_pack("{sb}", "ok", true));
	else
		refuse(request, HTTP_BADREQUEST, error.text);
}

static void on_request(struct evhttp_request *request, void *context)
{
	struct web *web = context;
	const struct evhttp_uri *uri = evhttp_request_get_evhttp_uri(request);
	const char *path = evhttp_uri_get_path(uri);
	const char *name = path && path[0] == '/' && path[1] ? path + 1 : "index.html";
	const char *refusal = guard_refusal(request, web->address);
	bool posted = evhttp_request_get_command(request) == EVHTTP_REQ_POST;

	if (refusal)
		refuse(request, HTTP_REFUSED, refusal);
	else if (posted != (strcmp(name, "command") == 0))
		refuse(request, HTTP_BADMETHOD, "use POST for /command, and GET for all else");
	else if (posted)
		serve_command(web, request);
	else if (strcmp(name, "state") == 0)
		serve_state(web, request, evhttp_uri_get_query(uri));
	else
		serve_file(request, name);
}

static char *address_in(const char *where)
{
	const char *colon = strrchr(where, ':');

	if (!colon || colon == where)
		return xstrdup("127.0.0.1");
	if (where[0] == '[' && colon[-1] == ']')
		return xasprintf("%.*s", (int)(colon - where - 2), where + 1);
	return xasprintf("%.*s", (int)(colon - where), where);
}

static char *url_of(const char *name, int fd)
{
	struct sockaddr_storage address;
	socklen_t size = sizeof(address);
	char port[NI_MAXSERV] = "";

	if (getsockname(fd, (struct sockaddr *)&address, &size) == 0)
		getnameinfo((struct sockaddr *)&address, size, NULL, 0, port, sizeof(port),
			    NI_NUMERICSERV);
	if (strcmp(name, "0.0.0.0") == 0 || strcmp(name, "::") == 0)
		name = "localhost";
	return xasprintf(strchr(name, ':') ? "http://[%s]:%s/" : "http://%s:%s/", name, port);
}

static bool start_listening(struct web *web, const char *where, struct error *error)
{
	const char *colon = strrchr(where, ':');
	int port = 0;

	if (!word_to_int(colon ? colon + 1 : where, "the page's port", 0, UINT16_MAX, &port, error))
		return false;
	errno = 0;

	struct evhttp_bound_socket *bound =
		evhttp_bind_socket_with_handle(web->http, web->address, (uint16_t)port);

	if (!bound)
		return error_set(error, ERROR_FAILED, "cannot serve the page on %s port %d: %s",
				 web->address, port, strerror(errno ? errno : EADDRNOTAVAIL));

	int fd = evhttp_bound_socket_get_fd(bound);

	/* Connections inherit it. Without it the end of a long reply waits for a delayed ACK. */
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
	web->url = url_of(web->address, fd);
	return true;
}

struct web *web_new(struct sim *sim, const char *where, struct error *error)
{
	struct web *web = xcalloc(1, sizeof(*web));

	web->sim = sim;
	web->address = address_in(where);
	web->started = monotonic_now();
	web->http = evhttp_new(loop_base(sim->loop));
	evhttp_set_allowed_methods(web->http, EVHTTP_REQ_GET | EVHTTP_REQ_HEAD | EVHTTP_REQ_POST);
	evhttp_set_max_body_size(web->http, MAX_COMMAND_BYTES);
	evhttp_set_max_headers_size(web->http, MAX_HEADER_BYTES);
	evhttp_set_timeout(web->http, IDLE_SECONDS);
	evhttp_set_gencb(web->http, on_request, web);
	if (!start_listening(web, where, error)) {
		web_free(web);
		return NULL;
	}
	output_keep_traffic(sim->output);
	return web;
}

void web_free(struct web *web)
{
	if (!web)
		return;
	evhttp_free(web->http);
	free(web->address);
	free(web->url);
	free(web);
}

const char *web_url(const struct web *web)
{
	return web->url;
}
