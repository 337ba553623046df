#include "util/log.h"

#include <stdarg.h>
#include <stdio.h>

#include "util/utf8.h"

static log_sink_fn *current_sink;
static enum log_level threshold;

void log_set_sink(log_sink_fn *sink, enum log_level most_verbose)
{
	current_sink = sink;
	threshold = most_verbose;
}

void log_message(enum log_level level, const char *format, ...)
{
	char raw[1024];
	char line[sizeof(raw)];
	va_list args;

	if (!current_sink || level > threshold)
		return;
	va_start(args, format);
	vsnprintf(raw, sizeof(raw), format, args);
	va_end(args);
	utf8_copy_printable(line, sizeof(line), raw);
	current_sink(level, format, line);
}
