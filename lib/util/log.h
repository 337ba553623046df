/* Logging. The program supplies the sink; without one, messages are dropped. */
#pragma once

#include "util/mem.h"

/* The values are syslog's priorities. */
enum log_level {
	LOG_LEVEL_ERROR = 3,
	LOG_LEVEL_WARNING = 4,
	LOG_LEVEL_INFO = 6,
	LOG_LEVEL_DEBUG = 7,
};

/*
 * `line` is one line of printable UTF-8. `origin` is the format string, whose address tells
 * messages of one kind from others, for rate limiting.
 */
typedef void log_sink_fn(enum log_level level, const char *origin, const char *line);

void log_set_sink(log_sink_fn *sink, enum log_level most_verbose);

/* Call from the event loop's thread only. */
void log_message(enum log_level level, const char *format, ...) PRINTF_LIKE(2, 3);

#define log_error(...) log_message(LOG_LEVEL_ERROR, __VA_ARGS__)
#define log_warning(...) log_message(LOG_LEVEL_WARNING, __VA_ARGS__)
#define log_info(...) log_message(LOG_LEVEL_INFO, __VA_ARGS__)
#define log_debug(...) log_message(LOG_LEVEL_DEBUG, __VA_ARGS__)
