#include "daemon/dbus/drain.h"

#include "util/log.h"

#define DRAIN_TIME MSEC(500)

struct bus_drain {
	sd_bus *bus;
	struct event *writable;
	struct timer deadline;
	void (*closed)(void *context);
	void *context;
};

static bool has_unsent(sd_bus *bus)
{
	uint64_t count = 0;

	return sd_bus_is_ready(bus) > 0 && sd_bus_get_n_queued_write(bus, &count) >= 0 && count > 0;
}

static void finish(void *context)
{
	AUTO_FREE struct bus_drain *drain = context;

	if (has_unsent(drain->bus))
		log_warning("D-Bus: left a bus that has not taken the last messages");
	event_free(drain->writable);
	timer_stop(&drain->deadline);
	sd_bus_close_unref(drain->bus);
	drain->closed(drain->context);
}

static void on_writable(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
	struct bus_drain *drain = context;

	if (sd_bus_process(drain->bus, NULL) < 0 || !has_unsent(drain->bus))
		finish(drain);
}

bool bus_drain(struct loop *loop, sd_bus *bus, void (*closed)(void *context), void *context)
{
	if (!bus || !has_unsent(bus)) {
		sd_bus_close_unref(bus);
		return false;
	}

	struct bus_drain *drain = xcalloc(1, sizeof(*drain));

	*drain = (struct bus_drain){
		.bus = bus,
		.writable = event_new(loop_base(loop), sd_bus_get_fd(bus), EV_WRITE | EV_PERSIST,
				      on_writable, drain),
		.closed = closed,
		.context = context,
	};
	event_add(drain->writable, NULL);
	timer_init(&drain->deadline, loop_timers(loop), finish, drain);
	timer_start(&drain->deadline, DRAIN_TIME);
	return true;
}
