#include "tools/ctl/output.h"

#include <stdarg.h>
#include <stdio.h>
#include <wchar.h>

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
