#include <signal.h>
#include <stdio.h>
#include <sysexits.h>

#include "daemon/config_file.h"
#include "daemon/dbus/server.h"
#include "daemon/logger.h"
#include "daemon/mqtt/bridge.h"
#include "daemon/options.h"
#include "daemon/service.h"
#include "util/log.h"

static const int handled_signals[] = { SIGHUP, SIGINT, SIGTERM };

struct daemon {
	struct options options;
	struct loop *loop;
	struct event *signals[ARRAY_SIZE(handled_signals)];
	struct store *store;
	struct displays *displays;
	struct service *service;
	struct config_reloader *reloader;
	struct config *config; /* as last applied */
	struct mqtt_bridge *mqtt;
	struct dbus_server *dbus;
	unsigned int leaving; /* front ends that have yet to finish their goodbye */
};

/* Under the same client id, a new connection would cut off the goodbye of the old one. */
static void connect_mqtt(struct daemon *daemon)
{
	if (daemon->mqtt && daemon->leaving == 0)
		mqtt_bridge_connect(daemon->mqtt);
}

static void on_left(void *context)
{
	struct daemon *daemon = context;

	daemon->leaving--;
	connect_mqtt(daemon);
}

/* The broker that was sent a press is sent its release, and so is the bus. */
static void stop_mqtt(struct daemon *daemon)
{
	struct mqtt_bridge *bridge = daemon->mqtt;

	if (!bridge)
		return;
	displays_end_touches(daemon->displays);
	daemon->mqtt = NULL;
	daemon->leaving += mqtt_bridge_leave(bridge, on_left, daemon);
}

static void stop_dbus(struct daemon *daemon)
{
	struct dbus_server *server = daemon->dbus;

	if (!server)
		return;
	displays_end_touches(daemon->displays);
	daemon->dbus = NULL;
	daemon->leaving += dbus_server_leave(server, on_left, daemon);
}

static bool same_json(const json_t *a, const json_t *b)
{
	return a == b || json_equal(a, b);
}

/* Takes `config` over. What it leaves as it was keeps running. */
static void apply(struct daemon *daemon, struct config *config)
{
	if (daemon->config && !same_json(daemon->config->mqtt.json, config->mqtt.json))
		stop_mqtt(daemon);
	if (daemon->config && daemon->config->dbus != config->dbus)
		stop_dbus(daemon);
	displays_apply(daemon->displays, config);
	if (!daemon->mqtt && config->mqtt.enabled)
		daemon->mqtt = mqtt_bridge_new(daemon->displays, &config->mqtt);
	if (!daemon->dbus && config->dbus != DBUS_OFF)
		daemon->dbus = dbus_server_new(daemon->displays, config->dbus);
	connect_mqtt(daemon);
	config_free(daemon->config);
	daemon->config = config;
}

/* Whoever asks for a reload wants every warning about the file. */
static void on_parsing(void *context UNUSED)
{
	logger_limit(false);
}

static void on_parsed(void *context, struct config *config, const struct error *error)
{
	struct daemon *daemon = context;

	if (config) {
		apply(daemon, config);
		log_info("reloaded %s", daemon->options.config_path);
	}
	logger_limit(true);
	service_reloaded(daemon->service, error);
}

static void on_signal(evutil_socket_t number, short what UNUSED, void *context)
{
	struct daemon *daemon = context;

	if (number != SIGHUP) {
		loop_quit(daemon->loop);
	} else if (daemon->reloader) {
		service_reloading(daemon->service);
		config_reloader_start(daemon->reloader);
	}
}

static bool prepare(struct daemon *daemon, struct error *error)
{
	daemon->loop = loop_new(error);
	if (!daemon->loop)
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(handled_signals); i++) {
		daemon->signals[i] = evsignal_new(loop_base(daemon->loop), handled_signals[i],
						  on_signal, daemon);
		event_add(daemon->signals[i], NULL);
	}
	if (!daemon->options.state_directory)
		log_warning("without --state-dir, nothing is kept across a restart");
	daemon->store = store_open(daemon->loop, daemon->options.state_directory,
				   daemon->options.runtime_directory, error);
	return daemon->store != NULL;
}

static void shut_down(struct daemon *daemon)
{
	config_reloader_free(daemon->reloader);
	daemon->reloader = NULL;
	service_free(daemon->service);
	stop_dbus(daemon);
	stop_mqtt(daemon);
	while (daemon->leaving > 0)
		loop_step(daemon->loop);
	displays_free(daemon->displays);
	store_close(daemon->store);
	config_free(daemon->config);
	for (size_t i = 0; daemon->loop && i < ARRAY_SIZE(handled_signals); i++)
		event_free(daemon->signals[i]);
	logger_detach();
	loop_free(daemon->loop);
}

static int run(struct daemon *daemon, struct config *config)
{
	static const struct config_reloader_ops reloader_ops = { on_parsing, on_parsed };
	struct error error;

	if (!prepare(daemon, &error)) {
		log_error("%s", error.text);
		config_free(config);
		/* The unit does not restart after this status: no retry would help. */
		return error.code == ERROR_NOT_SUPPORTED ? EX_CONFIG : EXIT_FAILURE;
	}
	logger_attach(daemon->loop);
	daemon->displays = displays_new(daemon->loop, daemon->store);
	apply(daemon, config);
	daemon->service = service_new(daemon->displays);
	daemon->reloader = config_reloader_new(daemon->loop, daemon->options.config_path,
					       &reloader_ops, daemon);
	log_info(PACKAGE_STRING " is running");
	loop_run(daemon->loop);
	log_info("stopping");
	displays_end_touches(daemon->displays);
	displays_end_rules(daemon->displays);
	return EXIT_SUCCESS;
}

static void report_valid(const char *path, const struct config *config)
{
	size_t items = 0;

	for (size_t i = 0; i < config->display_count; i++)
		items += layout_count_public_items(config->displays[i]->layout);
	printf("%s is valid: %zu display%s, %zu item%s\n", path, config->display_count,
	       config->display_count == 1 ? "" : "s", items, items == 1 ? "" : "s");
}

int main(int argc, char **argv)
{
	struct daemon daemon = { .options = options_parse(argc, argv) };

	mem_init();
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	signal(SIGHUP, SIG_IGN); /* until there is something to reload */
	logger_start(daemon.options.verbose);

	struct config *config = config_file_read(daemon.options.config_path);

	if (!config)
		return EX_CONFIG;
	if (daemon.options.check_only) {
		report_valid(daemon.options.config_path, config);
		config_free(config);
		return EXIT_SUCCESS;
	}

	int status = run(&daemon, config);

	shut_down(&daemon);
	return status;
}
