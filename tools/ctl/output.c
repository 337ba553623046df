#include "tools/ctl/output.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <wchar.h>

#include "util/buffer.h"
#include "util/utf8.h"

#define MAX_COLUMNS 12
#define MAX_LINE_BYTES 1024
#define COLUMN_GAP 2
/* Fifteen digits print 21.7 as 21.7. */
#define PRINT_FLAGS (JSON_ENCODE_ANY | JSON_REAL_PRECISION(15))

PRINTF_LIKE(2, 0)
static void format_printable(char line[MAX_LINE_BYTES], const char *format, va_list args)
{
	char raw[MAX_LINE_BYTES];

	vsnprintf(raw, sizeof(raw), format, args);
	utf8_copy_printable(line, MAX_LINE_BYTES, raw);
}

void table_add_row(struct table *table, const char *const *cells)
{
	if (!table->rows)
		table->rows = json_array();
	json_array_append_new(table->rows, json_array());
	for (; *cells; cells++)
		table_cell(table, "%s", *cells);
}

void table_cell(struct table *table, const char *format, ...)
{
	json_t *row = json_array_get(table->rows, json_array_size(table->rows) - 1);
	char cell[MAX_LINE_BYTES];
	va_list args;

	va_start(args, format);
	format_printable(cell, format, args);
	va_end(args);
	if (json_array_size(row) < MAX_COLUMNS)
		json_array_append_new(row, json_string(cell));
}

/* In a terminal's columns, of which a Chinese character takes two. */
static int cell_width(const json_t *cell)
{
	const char *text = json_string_value(cell);
	int total = 0;

	while (*text) {
		int width = wcwidth((wchar_t)utf8_next(&text));

		total += width < 0 ? 1 : width;
	}
	return total;
}

static void print_row(const json_t *row, const int widths[MAX_COLUMNS])
{
	int padding = 0;
	size_t column;
	json_t *cell;

	json_array_foreach(row, column, cell) {
		if (json_string_length(cell) > 0) {
			printf("%*s%s", padding, "", json_string_value(cell));
			padding = 0;
		}
		padding += widths[column] - cell_width(cell) + COLUMN_GAP;
	}
	putchar('\n');
}

void table_print(const struct table *table)
{
	int widths[MAX_COLUMNS] = { 0 };
	size_t line;
	size_t column;
	json_t *row;
	json_t *cell;

	json_array_foreach(table->rows, line, row) {
		json_array_foreach(row, column, cell)
			widths[column] = MAX(widths[column], cell_width(cell));
	}
	json_array_foreach(table->rows, line, row)
		print_row(row, widths);
}

void table_release(struct table *table)
{
	json_decref(table->rows);
	table->rows = NULL;
}

json_t *sorted_keys(json_t *object)
{
	json_t *keys = json_array();
	const char *key;
	json_t *value;

	json_object_foreach(object, key, value) {
		size_t at = json_array_size(keys);

		while (at > 0 && strcmp(json_string_value(json_array_get(keys, at - 1)), key) > 0)
			at--;
		json_array_insert_new(keys, at, json_string(key));
	}
	return keys;
}

const char *text_at(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text ? text : "";
}

char *bare_text(const json_t *value)
{
	AUTO_BUFFER list = { 0 };
	char line[MAX_LINE_BYTES];

	if (json_is_boolean(value))
		return xstrdup(json_is_true(value) ? "ON" : "OFF");
	if (json_is_number(value))
		return xasprintf("%.15g", json_number_value(value));
	if (json_is_string(value)) {
		utf8_copy_printable(line, sizeof(line), json_string_value(value));
		return xstrdup(line);
	}
	for (size_t i = 0; i < json_array_size(value); i++) {
		const char *word = json_string_value(json_array_get(value, i));

		utf8_copy_printable(line, sizeof(line), word ? word : "");
		buffer_printf(&list, "%s%s", i > 0 ? ", " : "", line);
	}
	return xstrdup(buffer_text(&list));
}

json_t *reading_value(const struct invocation *call, const json_t *reading)
{
	json_t *value = json_object_get(reading, "value");

	if (value || !reading)
		return json_incref(value);
	/* As on the reading's MQTT topic. */
	return call->json ? json_null() : json_string("None");
}

void print_value(const struct invocation *call, const json_t *value)
{
	AUTO_FREE char *text = bare_text(value);

	if (value && call->json)
		print_json_line(value);
	else if (value)
		puts(text);
}

void table_value(struct table *table, const json_t *value)
{
	AUTO_FREE char *text = bare_text(value);

	table_cell(table, "%s", text);
}

void print_json(const json_t *json)
{
	json_dumpf(json, stdout, PRINT_FLAGS | JSON_INDENT(2));
	putchar('\n');
}

void print_json_line(const json_t *json)
{
	json_dumpf(json, stdout, PRINT_FLAGS | JSON_COMPACT);
	putchar('\n');
}

enum exit_status complain(enum exit_status status, const char *format, ...)
{
	char line[MAX_LINE_BYTES];
	va_list args;

	va_start(args, format);
	format_printable(line, format, args);
	va_end(args);
	fflush(stdout);
	fprintf(stderr, "smartdisplayctl: %s\n", line);
	return status;
}
