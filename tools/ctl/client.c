#include "tools/ctl/client.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "host/dbus/names.h"
#include "tools/ctl/output.h"
#include "util/timer.h"

#define PROPERTIES_INTERFACE BUS_DRIVER ".Properties"
#define QUIET_TIMEOUT SECONDS(2)

static const struct {
	const char *name;
	enum exit_status status;
} daemon_errors[] = {
	{ BUS_ERROR_PREFIX "UnknownItem", STATUS_NOT_FOUND },
	{ BUS_ERROR_PREFIX "UnknownPage", STATUS_NOT_FOUND },
	{ BUS_ERROR_PREFIX "UnknownAlarm", STATUS_NOT_FOUND },
	{ BUS_ERROR_PREFIX "InvalidValue", STATUS_REFUSED },
	{ BUS_ERROR_PREFIX "InvalidLayout", STATUS_REFUSED },
	{ BUS_ERROR_PREFIX "NotSupported", STATUS_REFUSED },
	{ BUS_ERROR_PREFIX "Offline", STATUS_OFFLINE },
};

struct client client_for(const struct invocation *call)
{
	return (struct client){ .user = call->user };
}

void client_close(struct client *client)
{
	client->bus = sd_bus_close_unref(client->bus);
}

bool client_fail(struct client *client, enum exit_status status, const char *format, ...)
{
	char text[sizeof(struct error)];
	va_list args;

	if (client->status != STATUS_OK)
		return false;
	client->status = status;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	if (!client->quiet)
		complain(status, "%s", text);
	return false;
}

static const char *bus_title(const struct client *client)
{
	return client->user ? "session bus" : "system bus";
}

static bool connect_once(struct client *client)
{
	if (client->status != STATUS_OK || client->bus)
		return client->status == STATUS_OK;

	int r = client->user ? sd_bus_open_user(&client->bus) : sd_bus_open_system(&client->bus);

	return r >= 0 ||
	       client_fail(client, STATUS_NO_DAEMON, "cannot connect to the %s: %s",
			   bus_title(client),
			   r == -ENOMEDIUM ? "DBUS_SESSION_BUS_ADDRESS is not set" : strerror(-r));
}

static void explain(struct client *client, const sd_bus_error *error)
{
	const char *text = error->message ? error->message : error->name;

	for (size_t i = 0; i < ARRAY_SIZE(daemon_errors); i++) {
		if (sd_bus_error_has_name(error, daemon_errors[i].name))
			client_fail(client, daemon_errors[i].status, "%s", text);
	}
	if (sd_bus_error_has_name(error, SD_BUS_ERROR_ACCESS_DENIED))
		client_fail(client, STATUS_DENIED,
			    "not permitted: only root and the smartdisplay group may do this");
	else if (sd_bus_error_has_names(error, SD_BUS_ERROR_SERVICE_UNKNOWN,
					SD_BUS_ERROR_NAME_HAS_NO_OWNER,
					"org.freedesktop.systemd1.NoSuchUnit"))
		client_fail(client, STATUS_NO_DAEMON, "smartdisplayd is not running on the %s%s",
			    bus_title(client),
			    client->user ? "" : "; see systemctl status smartdisplayd");
	else if (strncmp(error->name, BUS_ERROR_PREFIX, strlen(BUS_ERROR_PREFIX)) == 0 ||
		 sd_bus_error_has_name(error, SD_BUS_ERROR_UNKNOWN_METHOD))
		client_fail(client, STATUS_FAILED, "%s", text);
	else
		client_fail(client, STATUS_NO_DAEMON, "no answer from smartdisplayd on the %s: %s",
			    bus_title(client), text);
}

static sd_bus_message *begin(struct client *client, const char *path, const char *interface,
			     const char *method)
{
	sd_bus_message *message = NULL;

	if (!connect_once(client))
		return NULL;

	int r = sd_bus_message_new_method_call(client->bus, &message, BUS_NAME, path, interface,
					       method);

	if (r < 0)
		client_fail(client, STATUS_NO_DAEMON, "lost the %s: %s", bus_title(client),
			    strerror(-r));
	else
		sd_bus_message_set_auto_start(message, !client->quiet);
	return message;
}

/* NULL, with `error` set, if the call fails. */
static json_t *exchange(struct client *client, sd_bus_message *message, sd_bus_error *error)
{
	AUTO_MESSAGE *reply = NULL;
	json_auto_t *result = NULL;
	int r = sd_bus_call(client->bus, message, client->quiet ? QUIET_TIMEOUT : 0, error, &reply);

	if (r >= 0)
		r = variant_read(reply, &result);
	if (r < 0 && !sd_bus_error_is_set(error))
		sd_bus_error_set_errno(error, r);
	if (r < 0)
		return NULL;
	return result ? json_incref(result) : json_null();
}

json_t *client_displays(struct client *client)
{
	CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
	AUTO_MESSAGE *message =
		begin(client, BUS_ROOT_PATH, BUS_DRIVER ".ObjectManager", "GetManagedObjects");
	json_auto_t *objects = message ? exchange(client, message, &error) : NULL;
	const char *path;
	json_t *interfaces;

	if (message && !objects)
		explain(client, &error);
	if (!objects)
		return NULL;

	json_t *displays = json_object();

	json_object_foreach(objects, path, interfaces) {
		json_t *properties = json_object_get(interfaces, BUS_DISPLAY_INTERFACE);

		if (properties)
			json_object_set(displays, strrchr(path, '/') + 1, properties);
	}
	return displays;
}

static void fail_unknown_display(struct client *client, const char *display)
{
	json_auto_t *displays = client_displays(client);
	json_auto_t *names = sorted_keys(displays);
	AUTO_FREE char *list = bare_text(names);

	client_fail(client, STATUS_NOT_FOUND, "no display \"%s\"; the daemon has %s", display,
		    *list ? list : "none");
}

static sd_bus_message *begin_on(struct client *client, const char *display, const char *interface,
				const char *method)
{
	AUTO_FREE char *path = xasprintf(BUS_DISPLAY_PATH "%s", display);

	if (sd_bus_object_path_is_valid(path) > 0)
		return begin(client, path, interface, method);
	fail_unknown_display(client, display);
	return NULL;
}

/* `appended` is what came of adding the arguments. */
static json_t *send_to(struct client *client, const char *display, sd_bus_message *message,
		       int appended)
{
	CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;

	if (appended < 0)
		client_fail(client, STATUS_REFUSED, "an argument is not valid UTF-8 text");
	if (client->status != STATUS_OK)
		return NULL;

	json_t *result = exchange(client, message, &error);

	if (sd_bus_error_has_names(&error, SD_BUS_ERROR_UNKNOWN_OBJECT,
				   SD_BUS_ERROR_UNKNOWN_INTERFACE))
		fail_unknown_display(client, display);
	else if (!result)
		explain(client, &error);
	return result;
}

json_t *client_properties(struct client *client, const char *display)
{
	AUTO_MESSAGE *message = begin_on(client, display, PROPERTIES_INTERFACE, "GetAll");

	return message ? send_to(client, display, message,
				 sd_bus_message_append(message, "s", BUS_DISPLAY_INTERFACE))
		       : NULL;
}

json_t *client_property(struct client *client, const char *display, const char *name)
{
	json_auto_t *properties = client_properties(client, display);

	return json_incref(json_object_get(properties, name));
}

json_t *client_query(struct client *client, const char *display, const char *method,
		     const char *types, ...)
{
	AUTO_MESSAGE *message = begin_on(client, display, BUS_DISPLAY_INTERFACE, method);
	va_list args;

	if (!message)
		return NULL;
	va_start(args, types);

	int appended = sd_bus_message_appendv(message, types, args);

	va_end(args);
	return send_to(client, display, message, appended);
}

void client_set_values(struct client *client, const char *display, json_t *values)
{
	AUTO_MESSAGE *message = begin_on(client, display, BUS_DISPLAY_INTERFACE, "SetValues");

	if (message)
		json_decref(send_to(client, display, message, variant_append_all(message, values)));
}

enum exit_status client_finish(struct client *client, const struct invocation *call,
			       const char *display)
{
	if (invocation_option(call, "wait"))
		client_command(client, display, "Sync", "");
	return client->status;
}
