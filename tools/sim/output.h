/* All that the simulator says: text for people or JSON lines, and the page's traffic log. */
#pragma once

#include <jansson.h>

#include "util/error.h"
#include "util/timer.h"

struct sim;
struct output;

enum output_style {
	OUTPUT_TEXT,
	OUTPUT_QUIET, /* text, without the screen or the devices */
	OUTPUT_JSON,
};

struct traffic {
	const char *device;
	const char *display; /* NULL if it concerns none */
	const char *from;    /* "host", "display" or "foreign" */
	const char *raw;
	const char *words;
};

struct output *output_new(struct sim *sim, enum output_style style);
void output_free(struct output *output);

/* A line for people, left out of JSON. */
void output_text(struct output *output, const char *format, ...) PRINTF_LIKE(2, 3);
/* A JSON line, stamped with the monotonic clock, left out of text. Takes `fields` over. */
void output_event(struct output *output, const char *event, json_t *fields);
bool output_is_json(const struct output *output);
bool output_is_quiet(const struct output *output);

void output_screen_changed(struct output *output);
void output_print_screen(struct output *output, const char *name);

void output_print_traffic(struct output *output, bool print);
/* From now on, the latest traffic is kept for output_recent_traffic(). */
void output_keep_traffic(struct output *output);
bool output_wants_traffic(const struct output *output);
void output_traffic(struct output *output, const struct traffic *traffic);
/* A new array of the entries whose "serial" is above `after`. */
json_t *output_recent_traffic(const struct output *output, json_int_t after);
