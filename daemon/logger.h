/* The daemon's log sink: standard error, with priorities if that is the journal. */
#pragma once

#include <stdbool.h>

void logger_start(bool verbose);
/* Turns the rate limits on or off. They start off, and never apply to debugging messages. */
void logger_limit(bool limited);
/* Says how many messages were left out, once their interval is over. Call it now and then. */
void logger_report_suppressed(void);
