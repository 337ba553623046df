#include "util/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "util/utf8.h"

bool error_set(struct error *error, enum error_code code, const char *format, ...)
{
	char text[sizeof(error->text)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	error->code = code;
	utf8_copy_printable(error->text, sizeof(error->text), text);
	return false;
}

bool error_prefix(struct error *error, const char *format, ...)
{
	char context[sizeof(error->text) / 2];
	va_list args;

	va_start(args, format);
	vsnprintf(context, sizeof(context), format, args);
	va_end(args);
	return error_set(error, error->code, "%s: %s", context, error->text);
}

struct error *error_list_insert(struct error_list *list, size_t position)
{
	list->at = xrealloc(list->at, list->count + 1, sizeof(*list->at));
	memmove(&list->at[position + 1], &list->at[position],
		(list->count++ - position) * sizeof(*list->at));
	return &list->at[position];
}

void error_list_release(struct error_list *list)
{
	free(list->at);
	*list = (struct error_list){ 0 };
}

const char *error_code_name(enum error_code code)
{
	static const char *const names[] = {
		[ERROR_FAILED] = "Failed",
		[ERROR_UNKNOWN_ITEM] = "UnknownItem",
		[ERROR_UNKNOWN_PAGE] = "UnknownPage",
		[ERROR_UNKNOWN_ALARM] = "UnknownAlarm",
		[ERROR_INVALID_VALUE] = "InvalidValue",
		[ERROR_INVALID_LAYOUT] = "InvalidLayout",
		[ERROR_OFFLINE] = "Offline",
		[ERROR_BUSY] = "Busy",
		[ERROR_NOT_SUPPORTED] = "NotSupported",
		[ERROR_STORAGE] = "Storage",
	};

	return names[code];
}
