#include "daemon/mqtt/commands.h"

#include <mosquitto.h>
#include <string.h>

#include "screen/entities.h"

#define ITEM_PREFIX "item/"

const char *const mqtt_command_filters[] = {
	"item/+/set", "+/set", "set", "layout/reset", "entities/update", NULL,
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

static bool run(struct screen *screen, const char *path, json_t *input, struct error *error)
{
	if (mqtt_command_filter(path) == mqtt_command_filters[0]) {
		AUTO_FREE char *name = xstrdup(path + strlen(ITEM_PREFIX));

		*strchrnul(name, '/') = '\0';
		return screen_set_value(screen, name, input, error);
	}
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
	if (!command_check_size(message->size, error))
		return false;

	json_auto_t *input = command_payload(message->payload, message->size, error);

	return input && run(screen, path, input, error);
}
