#include "daemon/mqtt/commands.h"

#include <mosquitto.h>
#include <string.h>

#include "screen/alarms.h"
#include "screen/entities.h"

#define ITEM_PREFIX "item/"
#define ALARM_PREFIX "alarm/"

const char *const mqtt_command_filters[] = {
	"item/+/set",	       "+/set", "set", "layout/reset", "entities/update", "notify/dismiss",
	"alarm/+/acknowledge", NULL,
};

static bool reset_layout(struct screen *screen, json_t *input UNUSED, struct error *error UNUSED)
{
	screen_reset_layout(screen);
	return true;
}

static const struct {
	const char *path;
	screen_command_fn *run;
} commands[] = {
	{ "set", screen_set_values },
	{ "page/set", screen_set_page },
	{ "backlight/set", screen_set_backlight },
	{ "background/set", screen_set_background },
	{ "buzzer/set", screen_beep },
	{ "notify/set", screen_notify },
	{ "notify/dismiss", screen_dismiss },
	{ "layout/set", screen_set_layout },
	{ "layout/reset", reset_layout },
	{ "entities/set", screen_set_entities },
	{ "entities/update", screen_update_entity },
};

const char *mqtt_command_filter(const char *path)
{
	for (const char *const *filter = mqtt_command_filters; *filter; filter++) {
		bool matches = false;

		mosquitto_topic_matches_sub(*filter, path, &matches);
		if (matches)
			return *filter;
	}
	return NULL;
}

/* The level of `path` that follows `prefix`, or NULL if it does not start so. Free it. */
static char *name_after(const char *path, const char *prefix)
{
	if (strncmp(path, prefix, strlen(prefix)) != 0)
		return NULL;

	const char *name = path + strlen(prefix);
	const char *end = strchr(name, '/');

	return end ? xasprintf("%.*s", (int)(end - name), name) : NULL;
}

static bool run(struct screen *screen, const char *path, json_t *input, struct error *error)
{
	AUTO_FREE char *item = name_after(path, ITEM_PREFIX);

	if (item)
		return screen_set_value(screen, item, input, error);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (strcmp(commands[i].path, path) == 0)
			return commands[i].run(screen, input, error);
	}
	return error_set(error, ERROR_NOT_SUPPORTED,
			 "no such command; an item is set on " ITEM_PREFIX "%.*s/set",
			 (int)MIN(strcspn(path, "/"), MAX_NAME_LENGTH), path);
}

bool mqtt_command_run(struct screen *screen, const char *path, const struct mqtt_message *message,
		      struct error *error)
{
	AUTO_FREE char *alarm = name_after(path, ALARM_PREFIX);

	/* Its payload does not matter, and need not even be text. */
	if (alarm) {
		json_auto_t *name = json_string(alarm);

		return screen_acknowledge(screen, name, error);
	}
	if (!command_check_size(message->size, error))
		return false;

	json_auto_t *input = command_payload(message->payload, message->size, error);

	return input && run(screen, path, input, error);
}
