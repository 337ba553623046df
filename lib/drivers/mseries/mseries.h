/* The driver of the WF57M. It sends one command at a time, and waits for the answer. */
#pragma once

#include "screen/panel.h"

#define MSERIES_TIMEOUT SECONDS(1)
/* The module does not announce a restart; only a probe that goes unanswered shows one. */
#define MSERIES_PROBE_INTERVAL MSEC(500)

struct mseries;

/* What cannot be sent is dropped. It must not call back into the driver. */
typedef void mseries_send_fn(void *context, const uint8_t *bytes, size_t size);

/* It is idle until mseries_link_up(). */
struct mseries *mseries_new(struct screen *screen, struct timers *timers, mseries_send_fn *send,
			    void *context);
void mseries_free(struct mseries *mseries);
void mseries_link_up(struct mseries *mseries);
void mseries_link_down(struct mseries *mseries, const char *problem);
void mseries_receive(struct mseries *mseries, const uint8_t *bytes, size_t size);
void mseries_describe(const struct mseries *mseries, json_t *details, json_t *counters);
