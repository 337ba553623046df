/* A screen for the tests of a drawn panel's driver. JSON is written with ' in place of ". */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "drivers/registry.h"
#include "screen/command.h"
#include "screen/panel.h"
#include "tests/unit/fake_clock.h"
#include "util/buffer.h"

static struct fake_clock rig_clock;
static struct config *rig_config;
static struct screen *screen;

static inline char *requote(char *text)
{
	for (char *quote = strchr(text, '\''); quote; quote = strchr(quote, '\''))
		*quote = '"';
	return text;
}

static inline struct config *parse_display(const char *settings, const char *items,
					   struct error *error)
{
	AUTO_FREE char *text = requote(
		xasprintf("{'displays': {'d': {%s, 'pages': [{'name': 'p', 'items': [%s]}]}}}",
			  settings, items));

	return config_parse(&builtin_registry, text, strlen(text), error);
}

static inline void assert_refused(const char *settings, const char *items, const char *why)
{
	struct error error;

	assert_null(parse_display(settings, items, &error));
	if (!strstr(error.text, why))
		fail_msg("\"%s\" does not say \"%s\"", error.text, why);
}

static inline void open_screen(const char *settings, const char *items)
{
	struct error error;

	fake_clock_init(&rig_clock);
	rig_config = parse_display(settings, items, &error);
	if (!rig_config) {
		fail_msg("%s", error.text);
		return;
	}
	screen = screen_new(rig_config->displays[0], &rig_clock.timers);
}

static inline void close_screen(void)
{
	screen_free(screen);
	config_free(rig_config);
	timers_release(&rig_clock.timers);
}

static inline void pass(usec_t time)
{
	fake_clock_advance(&rig_clock, time);
}

static inline void order(screen_command_fn *command, const char *input)
{
	AUTO_FREE char *text = requote(xstrdup(input));
	json_auto_t *json = json_string(text);
	struct error error;

	if (!command(screen, json, &error))
		fail_msg("%s", error.text);
}

static inline void set(const char *values)
{
	order(screen_set_values, values);
}

static inline bool is_synced(void)
{
	return screen_is_online(screen) && screen_has_shown(screen, screen_revision(screen));
}

static inline void add_hex(struct buffer *out, const uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		buffer_printf(out, "%s%02X", out->length ? " " : "", bytes[i]);
}

static inline int pick(uint32_t *seed, int count)
{
	*seed = *seed * 1664525 + 1013904223;
	return (int)((*seed >> 8) % (uint32_t)count);
}

static inline void add_odd_item(struct buffer *out, uint32_t *seed, const struct item_type *type)
{
	const struct display_config *config = screen_config(screen);
	int line = config->model->driver == DRIVER_MSERIES ? 42 : 1;

	buffer_printf(out, "'type': '%s', 'x': %d, 'y': %d, 'align': '%s'", type->name,
		      pick(seed, config->width + 2), pick(seed, config->height + 1),
		      (const char *[]){ "left", "center", "right" }[pick(seed, 3)]);
	if (type->id == ITEM_PICTURE || pick(seed, 2))
		buffer_printf(out, ", 'width': %d, 'height': %d",
			      1 + pick(seed, pick(seed, 2) ? 8 : 4095),
			      line + (config->height > 2 ? pick(seed, 300) : 0));
	if (pick(seed, 2))
		buffer_printf(out, ", 'show_label': true, 'label': 'ß°%*s'", pick(seed, 50), "€");
	if (type->holds == HOLDS_TEXT)
		buffer_printf(out, ", 'value': '°…%*s'", pick(seed, 30), "é");
	else if (type->holds != HOLDS_NOTHING)
		buffer_printf(out, ", 'value': %d", pick(seed, type->highest + 1));
}

/* Items of every size and in every place: overlapping, tiny, huge, and off the screen. */
static inline void set_odd_layout(uint32_t seed)
{
	const bool *types = screen_config(screen)->model->types;
	AUTO_BUFFER text = { 0 };

	buffer_add_text(&text, "{'pages': [{'name': 'odd', 'items': [");
	for (int count = 0; count < 8;) {
		enum item_type_id id = pick(&seed, ITEM_TYPE_COUNT);

		if (!types[id] || id == ITEM_MOTOR)
			continue;
		buffer_printf(&text, "{'name': 'i%u_%d', ", seed, count++);
		add_odd_item(&text, &seed, item_type_get(id));
		buffer_add_text(&text, "},");
	}
	buffer_add_text(&text, "]}]}");
	order(screen_set_layout, buffer_text(&text));
}
