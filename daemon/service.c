#include "daemon/service.h"

#include <inttypes.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "daemon/logger.h"
#include "daemon/spool.h"
#include "util/buffer.h"

#define TICK SECONDS(1)
#define MAX_NAMED_DISPLAYS 8

struct service {
	struct displays *displays;
	struct spool *notifications; /* sd_notify() blocks once systemd stops reading */
	struct timer tick;
	struct timer watchdog;
	usec_t watchdog_period;
	struct buffer status; /* as last reported */
	char *reload_trouble; /* or NULL */
};

static void notify(const char *text)
{
	sd_notify(false, text);
}

static void describe_displays(const struct displays *displays, struct buffer *out)
{
	AUTO_BUFFER names = { 0 };
	size_t count = displays_count(displays);
	size_t offline = 0;

	for (size_t i = 0; i < count; i++) {
		const struct display *display = displays_at(displays, i);

		if (!screen_is_online(display->screen) && ++offline <= MAX_NAMED_DISPLAYS)
			buffer_printf(&names, "%s%s", offline > 1 ? ", " : "",
				      display->config->name);
	}
	if (count == 0)
		buffer_add_text(out, "No displays configured");
	else
		buffer_printf(out, "%zu of %zu display%s online", count - offline, count,
			      count == 1 ? "" : "s");
	if (offline > 0)
		buffer_printf(out, "; waiting for %s%s", buffer_text(&names),
			      offline > MAX_NAMED_DISPLAYS ? ", ..." : "");
}

static void report_status(struct service *service)
{
	const char *storage = store_trouble(displays_store(service->displays));
	AUTO_BUFFER status = { 0 };

	describe_displays(service->displays, &status);
	if (storage)
		buffer_printf(&status, "; not saving: %s", storage);
	if (service->reload_trouble)
		buffer_printf(&status, "; reload refused: %s", service->reload_trouble);
	if (strcmp(buffer_text(&status), buffer_text(&service->status)) == 0)
		return;

	AUTO_FREE char *text = xasprintf("STATUS=%s", buffer_text(&status));

	if (!spool_add(service->notifications, text))
		return;
	buffer_clear(&service->status);
	buffer_add_text(&service->status, buffer_text(&status));
}

static void on_tick(void *context)
{
	struct service *service = context;

	report_status(service);
	logger_report_suppressed();
	timer_start(&service->tick, TICK);
}

static void feed_watchdog(void *context)
{
	struct service *service = context;

	spool_add(service->notifications, "WATCHDOG=1");
	timer_start(&service->watchdog, service->watchdog_period);
}

struct service *service_new(struct displays *displays)
{
	struct service *service = xcalloc(1, sizeof(*service));
	struct timers *timers = loop_timers(displays_loop(displays));
	uint64_t limit;

	service->displays = displays;
	service->notifications = spool_new(displays_loop(displays), notify);
	timer_init(&service->tick, timers, on_tick, service);
	timer_init(&service->watchdog, timers, feed_watchdog, service);
	if (sd_watchdog_enabled(false, &limit) > 0) {
		service->watchdog_period = MAX((usec_t)(limit / 3), MSEC(1));
		feed_watchdog(service);
	}
	logger_limit(true);
	on_tick(service);
	spool_add(service->notifications, "READY=1");
	return service;
}

void service_reloading(struct service *service)
{
	AUTO_FREE char *text = xasprintf("RELOADING=1\nMONOTONIC_USEC=%" PRId64, monotonic_now());

	spool_add(service->notifications, text);
}

void service_reloaded(struct service *service, const struct error *error)
{
	free(service->reload_trouble);
	service->reload_trouble = error ? xstrdup(error->text) : NULL;
	report_status(service);
	spool_add(service->notifications, "READY=1");
}

void service_free(struct service *service)
{
	if (!service)
		return;
	spool_add(service->notifications, "STOPPING=1\nSTATUS=Stopping");
	logger_limit(false);
	logger_report_suppressed();
	timer_stop(&service->tick);
	timer_stop(&service->watchdog);
	spool_free(service->notifications);
	buffer_release(&service->status);
	free(service->reload_trouble);
	free(service);
}
