#include <stdarg.h>
#include <stdio.h>

#include "host/can/port.h"

bool link_status_set(struct can_link_status *status, enum can_link_fault fault, const char *format,
		     ...)
{
	va_list args;

	status->fault = fault;
	status->advice[0] = '\0';
	va_start(args, format);
	vsnprintf(status->problem, sizeof(status->problem), format, args);
	va_end(args);
	return false;
}

bool link_status_advise(struct can_link_status *status, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(status->advice, sizeof(status->advice), format, args);
	va_end(args);
	return false;
}
