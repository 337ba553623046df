/* The daemon's log sink: standard error, with priorities if that is the journal. */
#pragma once

#include "host/loop.h"

void logger_start(bool verbose);
/* Between these two, a log that is blocked costs messages and not time. */
void logger_attach(struct loop *loop);
void logger_detach(void);
/* Turns the rate limits on or off. They start off, and never apply to debugging messages. */
void logger_limit(bool limited);
/* Says how many messages were left out, once their interval is over. Call it now and then. */
void logger_report_suppressed(void);
