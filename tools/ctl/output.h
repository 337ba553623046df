/* Tables, JSON and complaints. Control characters in text never reach the terminal. */
#pragma once

#include <jansson.h>

#include "tools/ctl/command.h"

/* Start with `AUTO_TABLE table = { 0 };`. A heading is just the first row. */
struct table {
	json_t *rows;
};

#define AUTO_TABLE CLEANUP(table_release) struct table

/* Starts a row with these cells. */
#define table_row(table, ...) table_add_row(table, (const char *const[]){ __VA_ARGS__, NULL })
void table_add_row(struct table *table, const char *const *cells);
/* Adds a cell to the last row. */
void table_cell(struct table *table, const char *format, ...) PRINTF_LIKE(2, 3);
/* Adds a cell with the bare_text() of `value`. */
void table_value(struct table *table, const json_t *value);
void table_print(const struct table *table);
void table_release(struct table *table);

/* The keys of an object, which may be NULL, in a new array. */
json_t *sorted_keys(json_t *object);
/* The string under `key`, borrowed. Empty if there is none. */
const char *text_at(const json_t *object, const char *key);

/* A value as a state topic carries it, or a list of words, in a new string. Empty for NULL. */
char *bare_text(const json_t *value);
/* A new reference: what stands for one of GetReading's answers. Unknown is null under --json. */
json_t *reading_value(const struct invocation *call, const json_t *reading);
/* Prints a value on a line, or the value as JSON under --json. Prints nothing for NULL. */
void print_value(const struct invocation *call, const json_t *value);

/* Both borrow `json`. The first indents it; the second keeps it to one line. */
void print_json(const json_t *json);
void print_json_line(const json_t *json);

/* Writes a line to standard error. Returns `status`, so that a command can end with it. */
enum exit_status complain(enum exit_status status, const char *format, ...) PRINTF_LIKE(2, 3);
