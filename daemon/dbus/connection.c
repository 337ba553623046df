#include "daemon/dbus/connection.h"

#include <errno.h>
#include <poll.h>
#include <string.h>

#include "daemon/dbus/drain.h"
#include "host/dbus/names.h"
#include "util/log.h"

#define FIRST_RETRY MSEC(100)
#define SLOWEST_RETRY SECONDS(5)
/* A flood of calls gets this many served before the rest of the loop has its turn. */
#define MESSAGES_PER_TURN 32
/* With this many messages unsent, a call gets a short refusal in place of a long answer. */
#define BUSY_BACKLOG 16
#define REQUEST_NAME_IN_QUEUE 2

struct bus_connection {
	struct loop *loop;
	enum dbus_choice choice;
	const struct bus_connection_events *events;
	void *context;
	sd_bus *bus;
	sd_bus_slot *filter;
	sd_bus_slot *name_request;
	struct event *io;
	struct timer timer; /* sd-bus's time-out while open, else the next attempt */
	usec_t retry_delay;
	bool wants_drained;
	bool name_refused;
	struct error logged; /* the last trouble, which is not logged twice in a row */
};

static void serve(struct bus_connection *connection);

static const char *bus_title(const struct bus_connection *connection)
{
	return connection->choice == DBUS_SESSION ? "session bus" : "system bus";
}

static void log_trouble(struct bus_connection *connection, const char *what, const char *why)
{
	struct error trouble;

	error_set(&trouble, ERROR_FAILED, "%s: %s", what, why);
	if (strcmp(trouble.text, connection->logged.text) != 0)
		log_warning("D-Bus %s: %s; waiting for it", bus_title(connection), trouble.text);
	connection->logged = trouble;
}

static uint64_t unsent(const struct bus_connection *connection)
{
	uint64_t count = 0;

	/* Before it is ready, the queue waits for us to read, not for the bus. */
	if (sd_bus_is_ready(connection->bus) > 0)
		sd_bus_get_n_queued_write(connection->bus, &count);
	return count;
}

/* Returns the bus, if there is one, which calls nothing of ours from now on. */
static sd_bus *detach_bus(struct bus_connection *connection)
{
	sd_bus *bus = connection->bus;

	if (bus)
		connection->events->closing(connection->context);
	if (connection->io)
		event_free(connection->io);
	connection->io = NULL;
	connection->filter = sd_bus_slot_unref(connection->filter);
	connection->name_request = sd_bus_slot_unref(connection->name_request);
	connection->bus = NULL;
	connection->name_refused = false;
	timer_stop(&connection->timer);
	return bus;
}

static void retry_later(struct bus_connection *connection)
{
	sd_bus_close_unref(detach_bus(connection));
	timer_start(&connection->timer, connection->retry_delay);
	connection->retry_delay = MIN(connection->retry_delay * 2, SLOWEST_RETRY);
}

static void on_io(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
	serve(context);
}

static void watch_descriptor(struct bus_connection *connection)
{
	int fd = sd_bus_get_fd(connection->bus);
	int wanted = sd_bus_get_events(connection->bus);
	short what = EV_PERSIST;

	if (fd < 0 || wanted < 0)
		return;
	if (wanted & POLLOUT)
		what |= EV_WRITE;
	/* Calls are left with the bus for as long as it does not take our replies. */
	if ((wanted & POLLIN) && unsent(connection) == 0)
		what |= EV_READ;
	if (connection->io && event_get_fd(connection->io) == fd &&
	    event_get_events(connection->io) == what)
		return;
	if (connection->io)
		event_free(connection->io);
	connection->io = event_new(loop_base(connection->loop), fd, what, on_io, connection);
	event_add(connection->io, NULL);
}

static void watch(struct bus_connection *connection)
{
	uint64_t deadline = 0;

	watch_descriptor(connection);
	sd_bus_get_timeout(connection->bus, &deadline);
	if (deadline >= USEC_NEVER)
		timer_stop(&connection->timer);
	else
		timer_start_at(&connection->timer, MAX((usec_t)deadline, monotonic_now() + 1));
}

static void serve(struct bus_connection *connection)
{
	int budget = MESSAGES_PER_TURN;
	int r;

	do {
		r = sd_bus_is_open(connection->bus) > 0 ? sd_bus_process(connection->bus, NULL)
							: -ECONNRESET;
	} while (r > 0 && --budget > 0 && unsent(connection) == 0);
	if (r < 0)
		log_trouble(connection, "connection lost", strerror(-r));
	if (r < 0 || connection->name_refused) {
		retry_later(connection);
		return;
	}
	if (connection->wants_drained && bus_connection_has_room(connection, 0)) {
		connection->wants_drained = false;
		connection->events->drained(connection->context);
	}
	watch(connection);
}

static bool grants_our_name(sd_bus_message *message)
{
	const char *sender = sd_bus_message_get_sender(message);
	const char *name;

	return sd_bus_message_is_signal(message, BUS_DRIVER, "NameAcquired") > 0 && sender &&
	       strcmp(sender, BUS_DRIVER) == 0 && sd_bus_message_read(message, "s", &name) > 0 &&
	       strcmp(name, BUS_NAME) == 0;
}

static int on_message(sd_bus_message *message, void *context, sd_bus_error *error)
{
	struct bus_connection *connection = context;

	if (grants_our_name(message)) {
		log_info("D-Bus %s: serving as " BUS_NAME, bus_title(connection));
		connection->retry_delay = FIRST_RETRY;
		connection->logged.text[0] = '\0';
	}
	if (unsent(connection) >= BUSY_BACKLOG &&
	    sd_bus_message_is_method_call(message, NULL, NULL) > 0)
		return sd_bus_error_set(error, BUS_ERROR_PREFIX "Busy",
					"the bus is not keeping up with the replies");
	return 0;
}

static int on_name_reply(sd_bus_message *reply, void *context, sd_bus_error *error UNUSED)
{
	struct bus_connection *connection = context;
	const sd_bus_error *refusal = sd_bus_message_get_error(reply);
	uint32_t outcome = 0;

	if (refusal) {
		/* Not the bus's own text, which differs at each attempt. */
		log_trouble(
			connection, "cannot own " BUS_NAME,
			sd_bus_error_has_name(refusal, SD_BUS_ERROR_ACCESS_DENIED)
				? "the policy allows only root and the smartdisplay user, or is "
				  "not installed"
				: refusal->name);
		connection->name_refused = true;
	} else if (sd_bus_message_read(reply, "u", &outcome) > 0 &&
		   outcome == REQUEST_NAME_IN_QUEUE) {
		log_trouble(connection, "cannot own " BUS_NAME, "another program has the name");
	}
	return 1;
}

static int open_bus(struct bus_connection *connection)
{
	int r = connection->choice == DBUS_SESSION ? sd_bus_open_user(&connection->bus)
						   : sd_bus_open_system(&connection->bus);

	if (r < 0)
		return r;
	connection->events->opened(connection->context, connection->bus);
	r = sd_bus_add_filter(connection->bus, &connection->filter, on_message, connection);
	if (r < 0)
		return r;
	return sd_bus_request_name_async(connection->bus, &connection->name_request, BUS_NAME,
					 SD_BUS_NAME_QUEUE, on_name_reply, connection);
}

static void on_timer(void *context)
{
	struct bus_connection *connection = context;
	int r = connection->bus ? 0 : open_bus(connection);

	if (r >= 0) {
		serve(connection);
		return;
	}
	log_trouble(connection, "cannot connect",
		    r == -ENOMEDIUM ? "DBUS_SESSION_BUS_ADDRESS is not set" : strerror(-r));
	retry_later(connection);
}

struct bus_connection *bus_connection_new(struct loop *loop, enum dbus_choice choice,
					  const struct bus_connection_events *events, void *context)
{
	struct bus_connection *connection = xcalloc(1, sizeof(*connection));

	connection->loop = loop;
	connection->choice = choice;
	connection->events = events;
	connection->context = context;
	connection->retry_delay = FIRST_RETRY;
	timer_init(&connection->timer, loop_timers(loop), on_timer, connection);
	timer_soon(&connection->timer);
	return connection;
}

bool bus_connection_leave(struct bus_connection *connection, void (*left)(void *context),
			  void *context)
{
	bool draining = bus_drain(connection->loop, detach_bus(connection), left, context);

	free(connection);
	return draining;
}

bool bus_connection_has_room(struct bus_connection *connection, unsigned int backlog)
{
	if (sd_bus_is_ready(connection->bus) > 0 && unsent(connection) <= backlog)
		return true;
	connection->wants_drained = true;
	return false;
}

void bus_connection_sent(struct bus_connection *connection)
{
	watch(connection);
}
