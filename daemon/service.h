/* Being a service: logging, and systemd's readiness, status and watchdog. */
#pragma once

#include "daemon/displays.h"

struct service;

/* Logs to the journal if that is where standard error goes, else there; rate-limited. */
void service_start_logging(bool verbose);

/* Reports readiness, then keeps the status line current and the watchdog fed. */
struct service *service_new(struct displays *displays);
void service_reloading(struct service *service);
/* `error` is NULL if the new configuration is in force. */
void service_reloaded(struct service *service, const struct error *error);
/* Reports that the daemon is stopping. */
void service_free(struct service *service);
