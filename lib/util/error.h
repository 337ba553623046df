/* Errors that name their cause and gain context on the way up. */
#pragma once

#include <stdbool.h>

#include "util/mem.h"

enum error_code {
	ERROR_FAILED,
	ERROR_UNKNOWN_ITEM,
	ERROR_UNKNOWN_PAGE,
	ERROR_UNKNOWN_ALARM,
	ERROR_INVALID_VALUE,
	ERROR_INVALID_LAYOUT,
	ERROR_OFFLINE,
	ERROR_BUSY,
	ERROR_NOT_SUPPORTED,
	ERROR_STORAGE,
};

struct error {
	enum error_code code;
	char text[768]; /* one line of valid UTF-8, whatever went into it */
};

/* Both return false, so that a failing function can end with `return error_set(...)`. */
bool error_set(struct error *error, enum error_code code, const char *format, ...)
	PRINTF_LIKE(3, 4);
/* Puts "<context>: " before the text. */
bool error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Start with `AUTO_ERROR_LIST errors = { 0 };`. */
struct error_list {
	struct error *at;
	size_t count;
};

#define AUTO_ERROR_LIST CLEANUP(error_list_release) struct error_list

/* Returns the new entry, for the caller to set. */
struct error *error_list_insert(struct error_list *list, size_t position);
void error_list_release(struct error_list *list);

/* The last part of the D-Bus error name, such as "UnknownItem". */
const char *error_code_name(enum error_code code);
