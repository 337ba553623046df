#include <signal.h>
#include <stdio.h>
#include <sysexits.h>

#include "daemon/dbus/server.h"
#include "daemon/mqtt/bridge.h"
#include "daemon/options.h"
#include "daemon/service.h"
#include "drivers/registry.h"
#include "host/file.h"
#include "util/log.h"

static const int handled_signals[] = { SIGHUP, SIGINT, SIGTERM };

struct daemon {
	struct options options;
	struct loop *loop;
	struct event *signals[ARRAY_SIZE(handled_signals)];
	struct store *store;
	struct displays *displays;
	struct service *service;
	struct config *config; /* as last applied */
	struct mqtt_bridge *mqtt;
	struct dbus_server *dbus;
};

/* Logs every error. The first comes after `outcome`, and is also left in `first`. */
static struct config *read_config(const char *path, const char *outcome, struct error *first)
{
	AUTO_BUFFER text = { 0 };
	AUTO_ERROR_LIST errors = { 0 };

	if (!file_read(path, MAX_FILE_BYTES, &text, first)) {
		log_error("%s%s", outcome, first->text);
		return NULL;
	}

	struct config *config =
		config_parse_all(&builtin_registry, buffer_text(&text), text.length, &errors);

	for (size_t i = 0; i < errors.count; i++) {
		error_prefix(&errors.at[i], "%s", path);
		log_error("%s%s", i == 0 ? outcome : "", errors.at[i].text);
	}
	if (!config)
		*first = errors.at[0];
	return config;
}

/* The broker that was sent a press is sent its release, and so is the bus. */
static void stop_mqtt(struct daemon *daemon)
{
	if (!daemon->mqtt)
		return;
	displays_end_touches(daemon->displays);
	mqtt_bridge_free(daemon->mqtt);
	daemon->mqtt = NULL;
}

static void stop_dbus(struct daemon *daemon)
{
	if (!daemon->dbus)
		return;
	displays_end_touches(daemon->displays);
	dbus_server_free(daemon->dbus);
	daemon->dbus = NULL;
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
	config_free(daemon->config);
	daemon->config = config;
}

static void reload(struct daemon *daemon)
{
	struct error error;

	service_reloading(daemon->service);

	struct config *config = read_config(daemon->options.config_path,
					    "not reloaded, and running as before: ", &error);

	if (config) {
		apply(daemon, config);
		log_info("reloaded %s", daemon->options.config_path);
	}
	service_reloaded(daemon->service, config ? NULL : &error);
}

static void on_signal(evutil_socket_t number, short what UNUSED, void *context)
{
	struct daemon *daemon = context;

	if (number == SIGHUP)
		reload(daemon);
	else
		loop_quit(daemon->loop);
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
	service_free(daemon->service);
	stop_dbus(daemon);
	stop_mqtt(daemon);
	displays_free(daemon->displays);
	store_close(daemon->store);
	config_free(daemon->config);
	for (size_t i = 0; daemon->loop && i < ARRAY_SIZE(handled_signals); i++)
		event_free(daemon->signals[i]);
	loop_free(daemon->loop);
}

static int run(struct daemon *daemon, struct config *config)
{
	struct error error;

	if (!prepare(daemon, &error)) {
		log_error("%s", error.text);
		config_free(config);
		/* The unit does not restart after this status: no retry would help. */
		return error.code == ERROR_NOT_SUPPORTED ? EX_CONFIG : EXIT_FAILURE;
	}
	daemon->displays = displays_new(daemon->loop, daemon->store);
	apply(daemon, config);
	daemon->service = service_new(daemon->displays);
	log_info(PACKAGE_STRING " is running");
	loop_run(daemon->loop);
	log_info("stopping");
	return EXIT_SUCCESS;
}

static void report_valid(const char *path, const struct config *config)
{
	size_t items = 0;

	for (size_t i = 0; i < config->display_count; i++)
		items += config->displays[i]->layout->item_count;
	printf("%s is valid: %zu display%s, %zu item%s\n", path, config->display_count,
	       config->display_count == 1 ? "" : "s", items, items == 1 ? "" : "s");
}

int main(int argc, char **argv)
{
	struct daemon daemon = { .options = options_parse(argc, argv) };
	struct error error;

	mem_init();
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	signal(SIGHUP, SIG_IGN); /* until there is something to reload */
	service_start_logging(daemon.options.verbose);

	struct config *config = read_config(daemon.options.config_path, "", &error);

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
