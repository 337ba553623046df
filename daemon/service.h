/* Being a service: systemd's readiness, status and watchdog. */
#pragma once

#include "daemon/displays.h"

struct service;

/* Reports readiness, then keeps the status line current and the watchdog fed. */
struct service *service_new(struct displays *displays);
void service_reloading(struct service *service);
/* `error` is NULL if the new configuration is in force. */
void service_reloaded(struct service *service, const struct error *error);
/* Reports that the daemon is stopping. */
void service_free(struct service *service);
